"""Write Alpino XML: one <alpino_ds> document, or several inside an <alpino> element."""

from itertools import count

from treeconv.formats.alpino_reader import SENTENCE, sentence_element, spans
from treeconv.formats.xml_frame import FramedWriter, attribute, checked, escaped
from treeconv.trees.phrases import Node, Tree
from treeconv.trees.sentence import Sentence

_Copy = tuple[Node, str, dict[str, str]]  # a secondary edge: child, function, extra


class AlpinoWriter(FramedWriter):
    _held: Tree | None = None

    def put(self, sentence: Sentence) -> None:
        """Whether a collection element is needed shows only with the second sentence."""
        assert isinstance(sentence, Tree)
        if self._held is not None:
            self.default_prolog = "<alpino>"
            self._put_document(self._held, alone=False)
        self._held = sentence

    def close(self) -> None:
        if self._held is None:
            self.default_prolog = "<alpino>"
        else:
            self._put_document(self._held, alone=self.count == 1)
        super().close()

    def _put_document(self, tree: Tree, alone: bool) -> None:
        meta = tree._meta
        self.put_frame(meta)
        named = {key[1:]: value for key, value in meta.items() if key.startswith("@")}
        if tree.format != "alpino" or not (meta or tree.root.id):
            named["version"] = "1.3"
        if tree.id is not None and not (alone and "sentence" in meta):
            named["id"] = tree.id
        lines = [f"<alpino_ds{''.join(attribute(*pair) for pair in named.items())}>"]
        lines.append(checked(meta.get("Above", "")))
        lines += _Nodes(tree, self).lines()
        inner = checked(meta.get("Inner", SENTENCE))
        lines += ["  " + inner.replace(SENTENCE, sentence_element(tree)), "</alpino_ds>\n"]
        self.put_text("\n".join(line for line in lines if line.strip()))


class _Nodes:
    """The <node> elements of one tree."""

    def __init__(self, tree: Tree, writer: FramedWriter) -> None:
        self.tree = tree
        self.spans = spans(tree)
        nodes = tree.nodes
        self.ids = count(1 + max((int(n.id) for n in nodes if n.id.isdecimal()), default=-1))
        self.indices = {node: node._extra["@index"] for node in nodes if "@index" in node._extra}
        free = (str(n) for n in count(1) if str(n) not in self.indices.values())
        self.copies: dict[Node, list[tuple[int, Node | _Copy]]] = {}
        for child, parent, function, extra, rank in tree._secondary_edges():
            if parent.kind != "phrase":
                writer.notes.count("secondary edges to a word dropped, which alpino cannot hold")
                continue
            if child not in self.indices:
                self.indices[child] = next(free)
            self.copies.setdefault(parent, []).append((rank, (child, function, extra)))

    def lines(self) -> list[str]:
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
                extra = item._extra
                tag = self._node_tag(item, extra)
                parts = [(child._rank, child) for child in item.children]
                parts += self.copies.get(item, [])
            else:
                child, function, extra = item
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

    def _position(self, node: Node, id: str = "") -> dict[str, str]:
        values = dict(zip(("begin", "end"), map(str, self.spans.get(node, ())), strict=False))
        return values | {"id": id or str(next(self.ids))}

    def _node_tag(self, node: Node, extra: dict[str, str]) -> str:
        lacking = extra.get("Lacks", "").split(",")
        values = self._position(node, node.id)
        values |= {"lemma": node.lemma, "postag": node.morph, "index": self.indices.get(node, "")}
        if node.parent is None:
            own = node.category if self.tree.format == "alpino" else ""
            values |= {"cat": own or "top", "rel": "top"}
        else:
            tag = "cat" if node.kind == "phrase" else "pos" if "pt" in lacking else "pt"
            values |= {tag: node.category, "rel": node.function or "--"}
        values = {name: value for name, value in values.items() if value and name not in lacking}
        return self._tag(values | ({} if node.kind == "phrase" else {"word": node.word}), extra)

    @staticmethod
    def _tag(values: dict[str, str], extra: dict[str, str]) -> str:
        written = {name: f' {name}="{escaped(value)}"' for name, value in values.items()}
        for key, value in extra.items():
            if key.startswith("@"):
                written[key[1:]] = attribute(key[1:], value)
        return "<node" + "".join(written[name] for name in sorted(written))
