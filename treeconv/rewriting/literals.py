"""Read the trees that are written out in a script, such as `(NP=new (DT the) NN@)`."""

import re
from dataclasses import dataclass, field

from treeconv.errors import TreeconvError
from treeconv.formats.registry import CONTINUOUS_BRACKETS
from treeconv.rewriting.operations import TreeLiteral
from treeconv.rewriting.primitives import set_phrase_label, unescaped
from treeconv.trees.grafting import NO_TAG
from treeconv.trees.nodes import node_view
from treeconv.trees.phrases import Tree

_TOKEN = re.compile(r"\s*([()]|(?:\\.|[^\s()])+)")
_LABEL = re.compile(r"((?:\\.|.)*?)(@?)(?:=([^\W\d]\w*))?(@?)")
_ESCAPE = re.compile(r"\\([=@()\\])")


@dataclass
class _LiteralNode:
    label: str
    name: str | None
    is_foot: bool
    parent: "_LiteralNode | None"
    children: "list[_LiteralNode]" = field(default_factory=list)
    entry: int = 0  # in the tree that is built

    @property
    def is_word(self) -> bool:
        return not (self.children or self.is_foot)


def _node(token: str, parent: _LiteralNode | None, has_foot: bool) -> _LiteralNode:
    found = _LABEL.fullmatch(token)
    assert found is not None
    label, is_foot = found[1], has_foot and bool(found[2] or found[4])
    if not has_foot:
        label += found[2] + found[4]
    if not (label or is_foot):  # as in (SYM =x)
        return _node(f"\\{token}", parent, has_foot)
    node = _LiteralNode(_ESCAPE.sub(r"\1", label), found[3], is_foot, parent)
    if parent is not None:
        parent.children.append(node)
    return node


def _nodes_in(text: str, start: int, has_foot: bool) -> tuple[list[_LiteralNode], int]:
    """Return the nodes of the tree that begins at `start` in preorder, and where it ends."""
    nodes: list[_LiteralNode] = []
    parent, opens = None, False
    while token := _TOKEN.match(text, start):
        start = token.end()
        if opens and token[1] in "()":
            raise TreeconvError("each opening bracket in a tree needs a label")
        if token[1] == ")" and parent is not None:
            parent = parent.parent
        elif token[1] != "(":
            nodes.append(_node(token[1], parent, has_foot))
            parent = nodes[-1] if opens else parent
        opens = token[1] == "("
        if parent is None and not opens:
            return nodes, start
    raise TreeconvError("the tree lacks a closing bracket")


def read_literal(text: str, start: int, has_foot: bool) -> tuple[TreeLiteral, int]:
    """Read a tree from a position in a text. Return it, and the position behind it."""
    nodes, end = _nodes_in(text, start, has_foot)
    feet = [node for node in nodes if node.is_foot]
    if has_foot and (len(feet) != 1 or feet[0].children):
        raise TreeconvError("the tree needs one foot: a node without children, marked as in VP@")
    tree, leaves, is_plain = Tree(), [], True
    tree.format = CONTINUOUS_BRACKETS
    for node in nodes:
        above = node.parent.entry if node.parent else 0
        if node.is_word and node.parent and len(node.parent.children) > 1:
            raise TreeconvError(f"the word {node.label!r} needs a tag, as in (NN {node.label})")
        if node.is_word and node.parent:
            node.entry = above
        elif node.is_word or (node.children and node.children[0].is_word):
            tag, word = (
                (node.label, node.children[0].label) if node.children else (NO_TAG, node.label)
            )
            node.entry = tree._add(above, unescaped(word))
            tree._set(node.entry, tag if tag in ("-LRB-", "-RRB-") else unescaped(tag))
            leaves.append(node.entry)
            is_plain &= tag == "-NONE-" or not ("-" in tag or tag == "CODE" or word[0] in "*0")
        else:
            node.entry = tree._add(above)
            leaves += [node.entry] * node.is_foot
    tree._finish(leaves)
    for node in nodes:
        if (view := node_view(tree, node.entry)).kind == "phrase":
            set_phrase_label(view, node.label)
    names = {
        node.name: (node.entry - 1, node.is_word and bool(node.parent))
        for node in nodes
        if node.name
    }
    foot = node_view(tree, feet[0].entry) if feet else None
    return TreeLiteral(node_view(tree, 1), names, foot, is_plain, nodes[0].is_word), end
