"""Let lxml check each sentence of an XML file, so that `xml_cursor.pxd` can walk through it."""

from typing import Any

from lxml import etree

from treeconv.formats.common.xml_frame import FramedReader
from treeconv.formats.io.source import Source
from treeconv.trees.sentence import Sentence


class _DiscardingTarget:
    """As a parser's target, it makes lxml check the XML without building anything."""

    def close(self) -> None:
        pass


def _safe_parser(target: _DiscardingTarget | None = None) -> etree.XMLParser:
    """Return a parser that loads neither a DTD nor an external entity."""
    options: dict[str, Any] = {"target": target, "resolve_entities": "internal"}
    return etree.XMLParser(no_network=True, load_dtd=False, **options)


class CheckingReader(FramedReader):
    """Gives its subclasses the text of each sentence once it has proved to be well-formed."""

    def __init__(self, source: Source, format: str) -> None:
        super().__init__(source, format)
        self._checker = _safe_parser(_DiscardingTarget())

    def checked(self, sentence: Sentence, text: bytes) -> bytes:
        """Return a sentence's element inside another, with the entities of a DOCTYPE replaced.

        The namespaces that it uses from outside are noted in the sentence, as `uses@xmlns:x`.
        """
        declared = ""
        for name, value in self.namespaces.items():
            if ":" in name and name[6:].encode() + b":" in text:
                sentence._meta[f"uses@{name}"] = value[1:-1]
                declared += f" {name}={value}"
        document = b"%b<file%b>%b</file>" % (self.doctype.encode(), declared.encode(), text)
        try:
            if self.doctype:
                return etree.tostring(etree.fromstring(document, _safe_parser()))
            etree.fromstring(document, self._checker)
        except etree.XMLSyntaxError as error:
            cause = error.msg.split(", line ")[0]
            if "tag mismatch" in cause or "Premature end" in cause:
                cause = "an element is not closed, or closed twice"
            line = sentence.line + (error.lineno or 1) - 1
            raise sentence._error(f"not well-formed XML: {cause}", line) from None
        return document
