"""Turn trees into the data from which the report's page draws them."""

from typing import Any, TypeAlias

from treeconv.eval.links import Link
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.empties import empty_elements
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

Drawable: TypeAlias = dict[str, Any]


class OvertTree:
    """A tree's words and then its phrases that have words, children first. Each has its place."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        nodes = [leaf for leaf in tree.leaves if leaf.kind == "word"]
        self.words = len(nodes)
        kept = {leaf._parent_entry for leaf in nodes}
        for node in tree.nodes[:-1]:
            if node._entry in kept:
                nodes.append(node)
                kept.add(node._parent_entry)
        self.places = {node._entry: place for place, node in enumerate(nodes)}
        self.labels = [node.category for node in nodes]
        self.functions = [node.function for node in nodes]
        self.parents = [self.places.get(node._parent_entry, -1) for node in nodes]

    def spans(self, kept_words: int) -> list[int]:
        """Return each node's words as bits, but only those that `kept_words` has."""
        spans = [1 << word & kept_words for word in range(self.words)]
        spans += [0] * (len(self.labels) - self.words)
        for place, parent in enumerate(self.parents):
            if parent >= 0:
                spans[parent] |= spans[place]
        return spans

    def drawable(self, links: list[tuple[Link, bool]]) -> Drawable:
        """Return the tree's data. Empty elements have the places behind the overt nodes."""
        found: Drawable = {"labels": self.labels, "parents": self.parents}
        if any(self.functions):
            found["functions"] = self.functions
        if not links:
            return found
        places, leaves = {**self.places}, {leaf._entry: leaf for leaf in self.tree.leaves}
        elements = empty_elements(self.tree)
        for place, element in enumerate(elements, len(self.labels)):
            node: Node | None = leaves[element.leaf]
            while node is not None and node.parent is not None and node._entry not in places:
                places[node._entry], node = place, node.parent
        scored = {
            link.start: (link.name, right) for link, right in links if link.metric == "antecedent"
        }
        found["empties"] = [
            {
                "position": each.position,
                "label": scored[each.leaf][0],
                "wrong": not scored[each.leaf][1],
                "antecedent": None if each.antecedent is None else places.get(each.antecedent),
            }
            for each in elements
        ]
        found["edges"] = [
            {
                "child": places.get(link.start),
                "parent": None if link.end is None else places.get(link.end),
                "label": link.name,
                "wrong": not right,
            }
            for link, right in links
            if link.metric == "secondary"
        ]
        return found


def arcs_drawable(tree: DependencyTree) -> Drawable:
    heads = [head if head is None or head <= len(tree) else None for head in tree.heads]
    return {"labels": tree.labels, "heads": heads, "tags": tree.tags}
