"""What a file format declares about itself, so that no other code has to know it by name.

Each family of formats makes its declarations in its folder's `__init__.py`, and `registry.py` lists
the families. Code is named as "module.name" within this package, and is imported when it is needed.
"""

from typing import NamedTuple


class Format(NamedTuple):
    """One format: its name for `--from` and `--to`, its code, and what its files can hold."""

    name: str
    extensions: tuple[str, ...] = ()  # the first is given to new files
    # Endings that its files also go by, but that are too vague to choose the format of an output.
    other_extensions: tuple[str, ...] = ()
    # The endings of files that belong to one of the same name, and are not read by themselves.
    companion_extensions: tuple[str, ...] = ()
    reader: str = ""  # a subclass of Reader
    writer: str = ""  # a subclass of Writer; empty for a format that is only read
    # A function (tree, rank, confidence) that marks one parse of an n-best list.
    parse_annotator: str = ""
    # A subclass of FormatEditor, if the format has fields that an edit can outdate.
    editor: str = ""
    # A function (column, tags) that returns UPOS, XPOS and FEATS after one has been assigned.
    tag_editor: str = ""
    # A function (source, parse) that gives a phrase-structure parse its source's further columns.
    column_copier: str = ""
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
    has_headers: bool = True  # whether the text above the first tree can belong to the whole file
    last_header_line: str = r"^(?:\*x\*.*|.*\*/[ \t]*)\n"  # a regular expression

    # Whether it holds sentences of either kind whole, each of which keeps its own format.
    holds_other_formats: bool = False
    # Whether its words have more than CoNLL-U's columns, or a tree's fields. `parse` keeps that.
    has_further_columns: bool = False

    # What a format of phrase structure can hold.
    holds_phrases: bool = True
    holds_gaps: bool = True  # discontinuous phrases
    holds_secondary_edges: bool = True
    holds_root_label: bool = True
    names_documents: bool = False  # in a column
    holds_indices: bool = False  # co-indices, though it is not bracketed
    holds_morphology: bool = True  # lemmas and morphology at all, if it is not bracketed
    holds_phrase_morphology: bool = True  # a lemma and morphology on a phrase
    holds_phrase_numbers: bool = True  # ids that count from 500, as Negra's do
    # A secondary edge is an element among the parent's children, and nodes are numbered from 0.
    nests_secondary_edges: bool = False

    # What a format of dependencies can hold.
    has_projective_columns: bool = False  # PHEAD and PDEPREL stand in place of DEPS and MISC
    has_predicted_columns: bool = False  # a second HEAD and DEPREL, for a parser's output
    has_empty_heads: bool = False  # whether DEPS and empty nodes hold a part of the tree itself
    has_line_for_each_word: bool = True
    names_its_columns: bool = False  # in a comment, so its files may go by any extension
    requires_one_root: bool = False


class Family(NamedTuple):
    """Formats that look alike, and how the beginning of a file shows that it is in one of them."""

    formats: tuple[Format, ...]
    # A verbose regular expression. The family whose sign comes first in the file is taken.
    sign: bytes = b""
    # A function (head, start, path) that returns a format's name. Without it, the first is taken.
    detector: str = ""
    # If formats that treeconv does not read have the sign too: a text that only ours have.
    sure_sign: bytes = b""
    # For formats without a sign: a function (head) that returns a name or None. It is asked first.
    recognizer: str = ""
