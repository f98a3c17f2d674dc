"""Links across a tree: from a trace to its antecedent, and secondary edges."""

from collections.abc import Iterator
from typing import NamedTuple

from treeconv.trees.empties import empty_elements, secondary_edges
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree


class NodeLink(NamedTuple):
    start: Node  # the trace, or the child
    end: Node
    function: str | None  # None for a trace


def node_links(tree: Tree) -> Iterator[NodeLink]:
    nodes = {node._entry: node for node in tree.nodes}
    for element in empty_elements(tree):
        if element.antecedent is not None:
            yield NodeLink(nodes[element.leaf], nodes[element.antecedent], None)
    for child, function, parent in secondary_edges(tree):
        yield NodeLink(nodes[child], nodes[parent], function)


def in_words(link: NodeLink, leaves: list[Node]) -> str:
    def name(node: Node) -> str:
        words = [leaves[i].word for i in node.positions]
        shown = " ".join(words if len(words) < 4 else [words[0], "...", words[-1]])
        return f"[{node.category} {shown}]"

    if link.function is None:
        return f"{link.start.word} stands for {name(link.end)}"
    return f"{name(link.start)} is also {link.function or 'part'} of {name(link.end)}"
