"""Read Alpino XML.

A node with an index and no content of its own becomes a secondary edge. Expat does the parsing
because it has no limit on depth. Keys of `extra` and `_meta` are as for TIGER-XML.
"""

import os
import re
from dataclasses import dataclass, field
from xml.parsers import expat

from treeconv.formats.common.xml_frame import FramedReader, attribute, check_size, escaped
from treeconv.formats.io.source import Source
from treeconv.formats.registry import uncompressed_name
from treeconv.trees.escapes import unescaped_from_xml
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

SENTENCE = "<sentence/>"  # stands for a <sentence> element that only repeats the words and the id
SENTID = re.compile(r"""<sentence\b[^>]*?\ssentid\s*=\s*(?P<id>"[^"]*"|'[^']*')""")


def spans(tree: Tree) -> dict[Node, tuple[int, int]]:
    """Return `begin` and `end` of each node that has words.

    Indexed copies count for their parents.
    """
    leaves = [leaf for leaf in tree.leaves if leaf.kind != "phrase"]
    found = {leaf: (i, i + 1) for i, leaf in enumerate(leaves)}
    copies: dict[Node, list[Node]] = {}
    for child, parent, *_ in tree._secondary_edges():
        copies.setdefault(parent, []).append(child)
    nodes = tree.nodes
    for with_copies in (False, True) if copies else (False,):
        for node in nodes:
            parts = node.children + (copies.get(node, []) if with_copies else [])
            known = [found[part] for part in parts if part in found]
            if known and node.kind == "phrase":
                found[node] = (min(span[0] for span in known), max(span[1] for span in known))
    return found


@dataclass
class _Element:
    """One <node> element. `parent` is the index of its parent in the list of elements."""

    attributes: dict[str, str]
    parent: int
    rank: int
    line: int
    children: int = 0
    inner: list[str] = field(default_factory=list)


class _ElementCollector:
    """Collects the <node> elements of one <alpino_ds>, and its other markup as text."""

    def __init__(self, text: bytes, doctype: str) -> None:
        self.text = doctype.encode() + text
        self.elements = [_Element({}, -1, 0, 1)]
        self.above: list[str] = []
        self.current = -1
        self.foreign_depth = 0
        self.foreign_start: int | None = None
        self.parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CommentHandler = self._comment
        parser.CharacterDataHandler = lambda _: self._store_foreign_markup()
        parser.ExternalEntityRefHandler = lambda *_: 0
        parser.Parse(self.text, True)

    def _store_foreign_markup(self) -> None:
        """Store the pending markup of other elements, which ends where the next event begins."""
        if self.foreign_start is not None and not self.foreign_depth:
            markup = self.text[self.foreign_start : self.parser.CurrentByteIndex].decode()
            is_above = len(self.elements) == 1
            (self.above if is_above else self.elements[self.current].inner).append(markup)
            self.foreign_start = None

    def _comment(self, _: str) -> None:
        self._store_foreign_markup()
        if not self.foreign_depth and self.current >= 0:
            self.foreign_start = self.parser.CurrentByteIndex

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._store_foreign_markup()
        if self.current < 0:
            self.current, self.elements[0].attributes = 0, attributes
        elif self.foreign_depth or name != "node":
            if not self.foreign_depth:
                self.foreign_start = self.parser.CurrentByteIndex
            self.foreign_depth += 1
        else:
            parent = self.elements[self.current]
            parent.children += 1
            line = self.parser.CurrentLineNumber
            self.elements.append(_Element(attributes, self.current, parent.children, line))
            self.current = len(self.elements) - 1

    def _end(self, _: str) -> None:
        self._store_foreign_markup()
        if self.foreign_depth:
            self.foreign_depth -= 1
        else:
            self.current = self.elements[self.current].parent


class AlpinoReader(FramedReader):
    """Reads a tree from each <alpino_ds> element."""

    element = b"alpino_ds"

    def __init__(self, source: Source, format: str) -> None:
        super().__init__(source, format)
        self._sentences = self.elements()

    def read(self) -> Tree | None:
        text, line = next(self._sentences, (b"", 0))
        if not text:
            return None
        tree = Tree()
        self.begin_element(tree)
        check_size(tree, text, b"<node")
        try:
            scan = _ElementCollector(text, self.doctype)
        except expat.ExpatError as error:
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
            raise tree._error(cause, line + error.lineno - 1) from None
        document = scan.elements[0]
        tree._id = document.attributes.pop("id", None)
        if tree.id is None and (sentid := _sentid(document.inner)):
            tree._id, tree._meta["sentence"] = sentid, "sentid"
        elif tree.id is None and self.count == 1 and self._is_alone():
            stem, extension = os.path.splitext(os.path.basename(uncompressed_name(tree.file or "")))
            if extension == ".xml":  # the treebank names sentences by their files
                tree._id, tree._meta["sentence"] = stem, "file"
        if document.children != 1:
            raise tree._error(f"expected one top <node>, found {document.children}")
        _build_tree(tree, scan.elements)
        tree._meta.update({f"@{name}": value for name, value in document.attributes.items()})
        if scan.above:
            tree._meta["Above"] = "\n".join(scan.above)
        plain = sentence_element(tree, tree.id if tree._meta.get("sentence") == "sentid" else None)
        inner = "\n".join(SENTENCE if part == plain else part for part in document.inner)
        if inner != SENTENCE:
            tree._meta["Inner"] = inner
        return tree

    def _is_alone(self) -> bool:
        return self.source.head.count(b"<alpino_ds") <= 1


def _sentid(inner: list[str]) -> str | None:
    found = next(filter(None, map(SENTID.match, inner)), None)
    if not found or "&" not in found["id"]:
        return found["id"][1:-1] if found else None
    from html import unescape

    return unescape(found["id"][1:-1])


def sentence_element(tree: Tree, id: str | None) -> str:
    words = " ".join(escaped(leaf.word) for leaf in tree.leaves if leaf.kind != "phrase")
    named = attribute("sentid", id) if id else ""
    return f"<sentence{named}>{words.replace('&quot;', chr(34))}</sentence>"


def _is_copy(element: _Element) -> bool:
    names = element.attributes.keys()
    return "index" in names and not element.children and not names & {"word", "cat"}


def _build_tree(tree: Tree, elements: list[_Element]) -> None:
    """Add the words, phrases and secondary edges that the <node> elements describe."""
    nodes = {1: 0}
    begins: dict[int, int] = {}
    for number, element in enumerate(elements[2:], 2):
        if _is_copy(element):
            continue
        word = element.attributes.pop("word", None)
        nodes[number] = tree._add(nodes[element.parent], word and unescaped_from_xml(word))
        if word is not None:
            begin = element.attributes.get("begin", "")
            line = tree.line + element.line - 1
            if element.children:
                raise tree._error(f"the word {word!r} has nodes inside it", line)
            if not (begin.isascii() and begin.isdigit()) or int(begin) in begins:
                raise tree._error(f"the word {word!r} has no begin position of its own", line)
            begins[int(begin)] = nodes[number]
    indexed = {elements[number].attributes.get("index"): node for number, node in nodes.items()}
    for number, element in enumerate(elements[2:], 2):
        if number not in nodes:
            attributes = element.attributes
            if attributes["index"] not in indexed:
                cause = f"no node with content has the index {attributes['index']}"
                raise tree._error(cause, tree.line + element.line - 1)
            child, function = indexed[attributes["index"]], _pop_attribute(attributes, "rel")
            tree._add_secondary(
                child, nodes[element.parent], function, _other_attributes(element), element.rank
            )
    leaves = [begins[begin] for begin in sorted(begins)]
    tree._finish(leaves)
    known = {node._entry: span for node, span in spans(tree).items()}
    words = set(begins.values())
    for number, node in nodes.items():
        _set_node_values(tree, node, elements[number], node in words, known.get(node))
    tree._finish(leaves)  # the tags have shown which words are empty elements


def _pop_attribute(attributes: dict[str, str], name: str) -> str:
    """Remove an attribute that the tree has a field for. An empty one stays behind."""
    value = attributes.pop(name) if attributes.get(name) else ""
    return "" if name == "rel" and value == "--" else unescaped_from_xml(value)


def _other_attributes(element: _Element) -> dict[str, str]:
    extra = {f"@{name}": value for name, value in element.attributes.items()}
    return extra | {"Inner": "\n".join(element.inner)} if element.inner else extra


def _set_node_values(
    tree: Tree, node: int, element: _Element, is_word: bool, span: tuple[int, int] | None
) -> None:
    attributes = element.attributes
    lacking = [name for name in ("begin", "end", "id", "rel") if name not in attributes]
    for name, value in zip(("begin", "end"), span or (), strict=False):
        if attributes.get(name) == str(value):
            del attributes[name]
    tag = "cat" if not is_word else "pt" if "pt" in attributes else "pos"
    if tag == "pos":
        lacking.append("pt")
    if not node and "cat" not in attributes:
        lacking.append("cat")
    if not node and attributes.get("rel") == "top":
        del attributes["rel"]
    function = _pop_attribute(attributes, "rel") if node else ""
    values = [_pop_attribute(attributes, name) for name in (tag, "lemma", "postag")]
    id = attributes.pop("id", None)
    extra = _other_attributes(element) | ({"Lacks": ",".join(lacking)} if lacking else {})
    tree._set(node, values[0], function, values[1], values[2], id, extra, element.rank)
