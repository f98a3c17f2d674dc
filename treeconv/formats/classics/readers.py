"""Read PROIEL XML and AGLDT XML, and follow the markup around their sentences."""

import re
from html import unescape

from treeconv.formats.classics.tokens import TokenReader
from treeconv.formats.common.xml_checking import CheckingReader
from treeconv.formats.common.xml_frame import check_size, start_of
from treeconv.formats.io.source import Source
from treeconv.trees.context import Document
from treeconv.trees.dependencies import DependencyTree

_SOURCE_ID = re.compile(r"""<source\s(?:[^>]*\s)?id\s*=\s*(?:"([^"]*)"|'([^']*)')""")


class _SentenceReader(CheckingReader):
    """Reads a dependency tree from each <sentence> element."""

    element = b"sentence"
    is_proiel = False

    def __init__(self, source: Source, format: str) -> None:
        super().__init__(source, format)
        self._sentences, self._tokens = self.elements(), TokenReader(self.is_proiel, source.notes)
        self._new_document: str | None = None  # the id of one that has had no sentence yet
        self._context: dict[str, str] = {}  # the fields of `_meta` that all sentences get for now

    def _follow_frame(self) -> None:
        """Take from the pending markup what concerns more than the next sentence."""
        if prolog := self.pending.pop("prolog", None):
            self.document = Document(self.format, "".join(prolog))

    def read(self) -> DependencyTree | None:
        text, _ = next(self._sentences, (b"", 0))
        if not text:
            return None
        if self.pending:
            self._follow_frame()
        tree = DependencyTree()
        self.begin_element(tree)
        tree._meta.update(self._context)
        check_size(tree, text, b"<token", b"<word")
        self._tokens.fill(tree, self.checked(tree, text), self._new_document)
        self._new_document = None
        return tree


class AgldtReader(_SentenceReader):
    collection = "treebank"


class ProielReader(_SentenceReader):
    """Each <source> is a Document, whose header has the file's and its own.

    Each sentence has the field `div`: the number of the first sentence of its <div>, a line end,
    and the markup that opens that element.
    """

    collection = "proiel"
    is_proiel = True
    _file_header = ""

    def _follow_frame(self) -> None:
        is_new_file = "prolog" in self.pending
        text = "".join(self.pending.pop("prolog" if is_new_file else "before", ()))
        source = start_of(text, "source")
        div = source if source < len(text) else 0
        div += start_of(text[div:], "div")
        if is_new_file:
            self._file_header = text[: min(source, div)]
        elif before := text[: min(source, div)].strip():
            self.pending["before"] = [before]
        if is_new_file or source < div:
            self.document = Document(self.format, (self._file_header + text[source:div]).strip())
            ids = _SOURCE_ID.findall(text, source, div)
            self._new_document = unescape("".join(ids[-1])) if ids else None
        if div < len(text):
            self._context = {"div": f"{self.count + 1}\n{text[div:]}"}
