"""What a file format declares about itself, so that no other code has to know it by name.

Each family of formats makes its declarations in its folder's `__init__.py`, and `registry.py` lists
the families. Code is named as "module.name" within this package, and is imported when it is needed.
"""

from typing import NamedTuple


class Format(NamedTuple):
    """One format: its name for `--from` and `--to`, its code, and what its files can hold."""

    name: str
    extensions: tuple[str, ...] = ()  # the first is given to new files
    reader: str = ""  # a subclass of Reader
    writer: str = ""  # a subclass of Writer; empty for a format that is only read
    # A function (tree, rank, confidence) that marks one parse of an n-best list.
    parse_annotator: str = ""
    # A subclass of FormatEditor, if the format has fields that an edit can outdate.
    editor: str = ""
    # A subclass of LayoutRestorer, which gives a changed sentence the white space of its source.
    layout_restorer: str = ""
    # A class that gives the sentences of an output their numbers, if the format has its own.
    sentence_numbers: str = ""

    # The syntax. In brackets, one label joins a node's category, function and index.
    is_bracketed: bool = False
    is_xml: bool = False
    # A regular expression for some lines up to the end of their last whole sentence. A format that
    # has one is answered sentence by sentence on a pipe.
    whole_sentences: bytes = b""
    # A regular expression that ends where a sentence surely does. A large file in a format that
    # has one can be read and written in parts.
    sentence_end: bytes = b""
    comment_mark: str = ""  # begins a line of comment above a tree
    last_header_line: str = r"^(?:\*x\*.*|.*\*/[ \t]*)\n"  # a regular expression

    # Whether it holds sentences of either kind whole, each of which keeps its own format.
    holds_other_formats: bool = False

    # What a format of phrase structure can hold.
    holds_phrases: bool = True
    holds_gaps: bool = True  # discontinuous phrases
    holds_secondary_edges: bool = True
    holds_root_label: bool = True
    holds_phrase_morphology: bool = True  # a lemma and morphology on a phrase
    holds_phrase_numbers: bool = True  # ids that count from 500, as Negra's do
    # A secondary edge is an element among the parent's children, and nodes are numbered from 0.
    nests_secondary_edges: bool = False

    # What a format of dependencies can hold.
    has_projective_columns: bool = False  # PHEAD and PDEPREL stand in place of DEPS and MISC
    has_predicted_columns: bool = False  # a second HEAD and DEPREL, for a parser's output
    has_further_columns: bool = False  # beyond those of CoNLL-U; `parse` keeps them
    names_its_columns: bool = False  # in a comment, so its files may go by any extension
    requires_one_root: bool = False


class Family(NamedTuple):
    """Formats that look alike, and how the beginning of a file shows that it is in one of them."""

    formats: tuple[Format, ...]
    # A verbose regular expression. The family whose sign comes first in the file is taken.
    sign: bytes
    # A function (head, start, path) that returns a format's name. Without it, the first is taken.
    detector: str = ""
    # If formats that treeconv does not read have the sign too: a text that only ours have.
    sure_sign: bytes = b""
