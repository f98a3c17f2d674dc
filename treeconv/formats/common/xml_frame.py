"""The XML around the sentences: cut them out of it, and put it back around them.

Each sentence is parsed by itself, so memory stays flat and one broken sentence spares the rest.
The frame is kept as text: the document's header, what stands `before` a sentence, and what comes
`after` the last.
"""

import re
from collections.abc import Iterator
from xml.parsers import expat

from treeconv.errors import InputError, SizeError, TreeconvError
from treeconv.formats.common.base import MAX_SENTENCE, Reader, Writer, count_lines
from treeconv.trees.escapes import escaped_for_xml
from treeconv.trees.sentence import MOST_NODES, TOO_LARGE, Sentence

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
NAME = re.compile(r"(?:[^\W\d][\w.-]*:)?[^\W\d][\w.-]*")
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*\?>\s*")
_ENCODING = re.compile(r"""(encoding\s*=\s*["'])(?!(?i:utf-8)["'])[^"']*""")
_DOCTYPE = re.compile(r"<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>", re.DOTALL)
_NAMESPACE = re.compile(r"""\s(xmlns(?::[\w.-]+)?)\s*=\s*("[^"]*"|'[^']*')""")
TAG = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>"""
    r"""|<(?P<closes>/?)(?P<name>[^\s/>]+)(?:[^>"']|"[^"]*"|'[^']*')*?(?P<alone>/?)>""",
    re.DOTALL,
)
_LONE_TAG = re.compile(rb"""<(?:[^>"']++|"[^"]*+"|'[^']*+')*+(?<=/)>""")
_OPAQUE = {b"<!--": b"-->", b"<![CDATA[": b"]]>"}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_RAW_ESCAPES = _ESCAPES | {9: "&#9;", 10: "&#10;", 13: "&#13;"}


def escaped(text: str) -> str:
    """Return a word or label as XML text."""
    return escaped_for_xml(text).translate(_ESCAPES)


def attribute(name: str, value: str) -> str:
    """Return an attribute that was read from XML, written as it was."""
    if not NAME.fullmatch(name):
        raise TreeconvError(f"{name!r} is no name for an XML attribute")
    return f' {name}="{value.translate(_RAW_ESCAPES)}"'


def checked(fragment: str) -> str:
    """Return markup that was kept as text, once it has proved to be still well-formed."""
    if fragment:
        parser = expat.ParserCreate()
        parser.UseForeignDTD(True)  # entities may be declared in the prolog
        try:
            parser.Parse(f"<x>{fragment}</x>", True)
        except expat.ExpatError as error:
            raise TreeconvError(f"the XML kept with a sentence is damaged: {error}") from None
    return fragment


def start_of(markup: str, name: str) -> int:
    """Return where the first element of this name begins, or else where the markup ends."""
    starts = (tag for tag in TAG.finditer(markup) if tag["name"] == name and not tag["closes"])
    return next((tag.start() for tag in starts), len(markup))


def check_size(tree: Sentence, text: bytes, *start_tags: bytes) -> None:
    """Refuse the text of a sentence with far too many nodes, before any time goes into parsing."""
    if len(text) > MOST_NODES and sum(map(text.count, start_tags)) > MOST_NODES:
        raise SizeError(*tree._error(TOO_LARGE).args)


class FramedReader(Reader):
    """Reads XML a sentence at a time.

    Subclasses name the `element`, and parse what `elements` yields.
    """

    element = b""
    nests = False  # whether such elements also occur inside a sentence
    collection = "corpus"  # the root element, by which files are told apart that have been joined
    doctype = ""
    namespaces: dict[str, str]

    def elements(self) -> Iterator[tuple[bytes, int]]:
        """Yield each sentence's text and first line. A missing end tag shows when it is parsed."""
        self.namespaces = {}
        self._skeleton = expat.ParserCreate()
        self._skeleton.UseForeignDTD(True)
        self._skeleton.Parse("<file>")
        self._prolog = True
        line, column = 1, 0
        for inside, text in self._pieces():
            lines = count_lines(text)
            end_column = len(text) - text.rfind(b"\n") - 1 + (0 if lines else column)
            if inside:
                self._extent = line, column, line + lines, end_column
                self._check("\n" * lines)
                self._prolog = False
                yield text, line
            elif text.strip():
                self._keep(text.decode())
            else:
                self._check("\n" * lines)
            line, column = line + lines, end_column
        self._check("</file>", final=True)

    def begin_element(self, sentence: Sentence) -> None:
        """Give a sentence the place in the file of the element that was yielded last."""
        self.begin(sentence, self._extent[0])
        self.locate(sentence, *self._extent)

    def _pieces(self) -> Iterator[tuple[bool, bytes]]:
        """Yield the file in pieces, each with whether it is a sentence."""
        marks = re.compile(rb"<(?:!--|!\[CDATA\[|%b[\s>/]|/%b\s*>)" % (self.element, self.element))
        data, start, at, depth = b"", 0, 0, 0
        while True:
            mark = marks.search(data, at)
            if mark and mark[0] in _OPAQUE:
                end = data.find(_OPAQUE[mark[0]], mark.end())
                at, mark = (end, mark) if end >= 0 else (mark.start(), None)
                if mark:
                    continue
            if not mark:
                chunk = self.source.more(min(len(data) - start, MAX_SENTENCE >> 2))
                if not chunk:
                    yield depth > 0, data[start:]
                    return
                if len(data) - start > MAX_SENTENCE:
                    cause = f"a sentence or header of more than {MAX_SENTENCE >> 20} MB"
                    raise InputError(cause, self.source.name)
                data, start, at = data[start:] + chunk, 0, at - start
            elif mark[0].startswith(b"</"):
                at, depth = mark.end(), max(depth - 1, 0)
                if not depth:
                    yield True, data[start:at]
                    start = at
            elif depth and self.nests:
                at, depth = mark.end(), depth + (not _LONE_TAG.match(data, mark.start()))
            else:
                yield depth > 0, data[start : mark.start()]
                start, at, depth = mark.start(), mark.end(), 1
                if whole := _LONE_TAG.match(data, start):
                    at = whole.end()
                    yield True, data[start:at]
                    start, depth = at, 0

    def _keep(self, text: str) -> None:
        if doctype := _DOCTYPE.search(text):
            self.doctype = doctype[0].replace("\n", " ")
        for tag in TAG.finditer(text):
            if tag["name"]:
                self.namespaces.update(_NAMESPACE.findall(tag[0]))

        def blanked(found: re.Match[str]) -> str:
            return "\n" * found[0].count("\n")

        self._check(_DOCTYPE.sub(blanked, _DECLARATION.sub(blanked, text)))
        between_files = rf"(?s)</{self.collection}\s*>(?=.*<{self.collection}[\s>])"
        if not self._prolog and (joint := re.search(between_files, text)):  # joined with cat
            comments = re.findall(r"<!--.*?-->", text[: joint.end()], re.DOTALL)
            self._prolog, text = True, "\n".join([text[joint.end() :], *comments])
        self.pending.setdefault("prolog" if self._prolog else "before", []).append(text.strip())

    def _check(self, text: str, final: bool = False) -> None:
        try:
            self._skeleton.Parse(text, final)
        except expat.ExpatError as error:
            cause = "the file is cut short" if final else expat.ErrorString(error.code)
            line = error.lineno - final
            raise InputError(f"not well-formed XML: {cause}", self.source.name, line) from None


class FramedWriter(Writer):
    """Writes one well-formed document, whichever sentences of whichever files it is given."""

    default_prolog = ""
    _open: list[str] | None = None
    _after = _header = ""
    _depth = 0  # of the element that holds the sentences
    declared: frozenset[str] = frozenset()  # the namespaces of the document's root element

    def put_frame(self, sentence: Sentence | None, header: str = "") -> None:
        """Write what goes above a sentence, and hold back what goes below it.

        `header` is that of the sentence's file, if this is the first from there.
        """
        meta = {} if sentence is None else sentence._meta
        if self._open is None:
            self._open = []
            self._put_prolog(header)
            self._header, self._depth = _DECLARATION.sub("", header), len(self._open)
        else:
            self._put_markup(self._after, self._depth)
            if header and len(self._open) > self._depth:  # what the last file has left open
                self._put_markup(f"</{self._open[self._depth]}>", self._depth)
            if _DECLARATION.sub("", header) not in ("", self._header):
                self.notes.count(
                    "XML headers of further files dropped, as one document has only one"
                )
        if "before" in meta:
            text = _DOCTYPE.sub("", _DECLARATION.sub("", meta["before"]))
            self._put_markup(text, 1 if self.is_copying else self._depth)
        self._after = meta.get("after", "")

    def _put_prolog(self, prolog: str) -> None:
        declared = _DECLARATION.match(prolog)
        if declared:
            self.put_text(_ENCODING.sub(r"\1UTF-8", declared[0].strip()) + "\n")
        else:
            self.put_text(DECLARATION)
        self._put_markup(prolog[declared.end() if declared else 0 :])
        if not self._open:
            self._put_markup(self.default_prolog)

    def _put_markup(self, text: str, keep: int = 0) -> None:
        """Write `text` without the end tags that match nothing, leaving `keep` elements open."""
        stack = self._open
        assert stack is not None

        def follow(tag: re.Match[str]) -> str:
            name = tag["name"]
            if tag["closes"]:
                if name not in stack[keep:]:
                    return ""
                closed = ""
                while not closed.endswith(f"</{name}>"):
                    closed += f"</{stack.pop()}>"
                return closed
            if name and not stack:
                self.declared = frozenset(key for key, _ in _NAMESPACE.findall(tag[0]))
            if name and not tag["alone"]:
                stack.append(name)
            return tag[0]

        if text and (text := TAG.sub(follow, text).strip()):
            self.put_text(text + "\n")

    def close(self) -> None:
        if self._open is None:
            self.put_frame(None)
        self._put_markup(self._after)
        self._put_markup("\n".join(f"</{name}>" for name in reversed(self._open or [])))
        super().close()
