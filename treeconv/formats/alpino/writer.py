"""Write Alpino XML: one <alpino_ds> document, or several inside an <alpino> element."""

import re
from itertools import count
from typing import NamedTuple

from treeconv.formats.alpino.reader import SENTENCE, SENTID, sentence_element, spans
from treeconv.formats.common.ids import Ids
from treeconv.formats.common.xml_frame import FramedWriter, attribute, checked, escaped
from treeconv.formats.io.output import Sink
from treeconv.notes import Notes
from treeconv.trees.escapes import escaped_for_xml
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_Copy = tuple[Node, str, dict[str, str]]  # a secondary edge: child, function, extra

# The values that the DTD allows for pt, cat and rel.
_TAGS = frozenset(
    ["adj", "bw", "let", "lid", "n", "na", "spec", "tsw", "tw", "vg", "vnw", "vz", "ww"]
)
_CATEGORIES = frozenset(
    [
        "advp",
        "ahi",
        "ap",
        "cat",
        "conj",
        "cp",
        "detp",
        "du",
        "inf",
        "mwu",
        "np",
        "oti",
        "part",
        "pp",
        "ppart",
        "ppres",
        "rel",
        "smain",
        "ssub",
        "sv1",
        "svan",
        "ti",
        "top",
        "whq",
        "whrel",
        "whsub",
    ]
)
_FUNCTIONS = frozenset(
    [
        "--",
        "app",
        "body",
        "cmp",
        "cnj",
        "crd",
        "det",
        "dlink",
        "dp",
        "hd",
        "hdf",
        "ld",
        "me",
        "mod",
        "mwp",
        "nucl",
        "obcomp",
        "obj1",
        "obj2",
        "pc",
        "pobj1",
        "predc",
        "predm",
        "rhd",
        "sat",
        "se",
        "su",
        "sup",
        "svp",
        "tag",
        "top",
        "vc",
        "whd",
    ]
)


class _PendingSentence(NamedTuple):
    """A sentence that waits to be written until it is known whether another follows."""

    tree: Tree
    header: str
    is_copied: bool


def _is_foreign(tree: Tree) -> bool:
    """Return whether a tree comes from another format or from a parser."""
    return tree.format != "alpino" or not (tree.root.id or tree.root._extra)


def _is_old(tree: Tree) -> bool:
    """Return whether a tree was decoded from a version that wrote its id on <alpino_ds>."""
    document = tree._document
    is_named = tree._meta.get("sentence") == "file"
    return is_named and document is not None and (document.is_old or document.format != "alpino")


class AlpinoWriter(FramedWriter):
    """Writes an <alpino_ds> element for each tree."""

    def __init__(self, sink: Sink, format: str, notes: Notes) -> None:
        super().__init__(sink, format, notes)
        self._held: _PendingSentence | None = None
        self._ids = Ids()

    def put(self, sentence: Sentence) -> None:
        """Write the previous sentence.

        Only a second one shows that a collection element is needed.
        """
        assert isinstance(sentence, Tree)
        if self._held is not None:
            self.default_prolog = "<alpino>"
            self._put_document(self._held, alone=False)
        self._held = _PendingSentence(sentence, self.new_header(sentence), self.is_copying)

    def close(self) -> None:
        if self._held is None:
            self.default_prolog = "<alpino>"
        else:
            self._put_document(self._held, alone=self.count == 1)
        super().close()

    def _unique_id(self, held: _PendingSentence) -> str | None:
        if (id := held.tree.id) is None:
            return None
        if not held.is_copied and (id := self._ids.free_variant(id)) != held.tree.id:
            self.notes.count("sentence ids changed to be valid and unique")
        self._ids.add(id)
        return escaped_for_xml(id) if _is_foreign(held.tree) else id

    def _put_document(self, held: _PendingSentence, alone: bool) -> None:
        """Write one sentence. `alone` says that it is the file's only one."""
        tree, meta = held.tree, held.tree._meta
        self.put_frame(tree, held.header)
        named = {key[1:]: value for key, value in meta.items() if key.startswith("@")}
        id = self._unique_id(held)
        if _is_foreign(tree):
            named["version"] = "1.3" if id is None and "Above" not in meta else "1.5"
        elif alone and meta.get("sentence") == "file":
            id = None
        elif id is not None and ("sentence" not in meta or _is_old(tree)):
            named["id"], id = id, None  # where it always was, though the DTD has no such attribute
        lines = [f"<alpino_ds{''.join(attribute(*pair) for pair in named.items())}>"]
        lines.append(checked(meta.get("Above", "")))
        nodes = _NodeWriter(tree, self)
        lines += nodes.lines()
        if tree.format != "alpino":
            what = "categories and functions that Alpino's DTD does not list"
            self.notes.count(what, nodes.unlisted)
        inner = checked(meta.get("Inner", SENTENCE))
        if id is not None and SENTENCE not in inner:
            inner = _with_sentid(inner, id)
        lines += ["  " + inner.replace(SENTENCE, sentence_element(tree, id)), "</alpino_ds>\n"]
        self.begin_sentence()
        self.put_text("\n".join(line for line in lines if line.strip()))
        self.end_sentence(tree)


def _with_sentid(inner: str, id: str) -> str:
    named = attribute("sentid", id)
    if found := SENTID.search(inner):
        return inner[: found.start("id")] + named.partition("=")[2] + inner[found.end() :]
    return re.sub(r"<sentence\b", lambda tag: tag[0] + named, inner, count=1)


class _NodeWriter:
    """Writes the <node> elements of one tree."""

    def __init__(self, tree: Tree, writer: FramedWriter) -> None:
        self.tree = tree
        self.spans = spans(tree)
        nodes = tree.nodes
        self.tag_name = "pos" if _is_foreign(tree) and not _TAGS.issuperset(tree.tags) else "pt"
        self.unlisted = 0
        edges = tree._secondary_edges()
        ids = [node.id for node in nodes] + [extra.get("@id", "") for *_, extra, _ in edges]
        self.ids = count(1 + max((int(id) for id in ids if id.isdecimal()), default=-1))
        self.indices = {node: node._extra["@index"] for node in nodes if "@index" in node._extra}
        free = (str(n) for n in count(1) if str(n) not in self.indices.values())
        self.copies: dict[Node, list[tuple[int, Node | _Copy]]] = {}
        for child, parent, function, extra, rank in edges:
            if parent.kind != "phrase":
                writer.notes.count("secondary edges to a word dropped, which alpino cannot hold")
                continue
            if child not in self.indices:
                self.indices[child] = next(free)
            self.copies.setdefault(parent, []).append((rank, (child, function, extra)))

    def lines(self) -> list[str]:
        """Return the lines of all <node> elements, in the file's order."""
        lines = []
        pending: list[tuple[Node | _Copy | str, int]] = [(self.tree.root, 1)]
        while pending:
            item, depth = pending.pop()
            indent = "  " * min(depth, 40)
            if isinstance(item, str):
                lines.append(indent + item)
                continue
            parts: list[tuple[int, Node | _Copy]] = []
            if isinstance(item, Node):
                extra = self._with_current_span(item._extra, item)
                tag = self._node_tag(item, extra)
                parts = [(child._rank, child) for child in item.children]
                parts += self.copies.get(item, [])
            else:
                child, function, extra = item
                extra = self._with_current_span(extra, child)
                values = {} if extra else self._position(child)
                values |= {"index": self.indices[child], "rel": function or "--"}
                tag = self._tag(values, extra)
            if parts or "Inner" in extra:
                lines.append(f"{indent}{tag}>")
                pending.append((checked(extra.get("Inner", "")) + "</node>", depth))
                parts.sort(key=lambda part: part[0])
                pending += [(part, depth + 1) for _, part in reversed(parts)]
            else:
                lines.append(f"{indent}{tag}/>")
        return lines

    def _with_current_span(self, extra: dict[str, str], node: Node) -> dict[str, str]:
        """Return `extra` with the present `begin` and `end`, since an edit outdates the file's."""
        if not self.tree._is_edited:
            return extra
        span = zip(("@begin", "@end"), map(str, self.spans.get(node, ())), strict=False)
        return extra | {name: value for name, value in span if name in extra}

    def _position(self, node: Node, id: str = "") -> dict[str, str]:
        values = dict(zip(("begin", "end"), map(str, self.spans.get(node, ())), strict=False))
        return values | {"id": id or str(next(self.ids))}

    def _node_tag(self, node: Node, extra: dict[str, str]) -> str:
        lacking = extra.get("Lacks", "").split(",")
        values = self._position(node, node.id)
        values |= {"lemma": node._stored("lemma"), "postag": node.morph}
        values["index"] = self.indices.get(node, "")
        if node.parent is None:
            root_category = node.category if self.tree.format == "alpino" else ""
            values |= {"cat": root_category or "top", "rel": "top"}
        else:
            tag = "cat" if node.kind == "phrase" else "pos" if "pt" in lacking else self.tag_name
            tag = "pos" if tag == "pt" and node.kind == "empty" and _is_foreign(self.tree) else tag
            category, function = node.category, node.function or "--"
            values |= {tag: category, "rel": function}
            self.unlisted += (tag == "cat" and category not in _CATEGORIES) + (
                function not in _FUNCTIONS
            )
        values = {name: value for name, value in values.items() if value and name not in lacking}
        return self._tag(values | ({} if node.kind == "phrase" else {"word": node.word}), extra)

    @staticmethod
    def _tag(values: dict[str, str], extra: dict[str, str]) -> str:
        written = {
            name: f' {name}="{value if value.isalnum() else escaped(value)}"'
            for name, value in values.items()
        }
        for key, value in extra.items():
            if key.startswith("@"):
                written[key[1:]] = attribute(key[1:], value)
        return "<node" + "".join(written[name] for name in sorted(written))


def annotate_parse(tree: Tree, rank: int, confidence: str) -> None:
    """Put a parse's rank and confidence into a <metadata> element."""
    tree._meta["Above"] = (
        f'<metadata><meta type="int" name="rank" value="{rank}"/>'
        f'<meta type="float" name="confidence" value="{confidence}"/></metadata>'
    )
