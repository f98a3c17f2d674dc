"""Turn trees into the data from which the report's page draws them."""

from typing import Any, TypeAlias

from treeconv.eval.links import Link, compared
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.empties import empty_elements
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

Drawable: TypeAlias = dict[str, Any]


def _overt_nodes(tree: Tree) -> list[Node]:
    """Return the words and then the phrases that have words, children first."""
    nodes = [leaf for leaf in tree.leaves if leaf.kind == "word"]
    kept = {leaf.parent for leaf in nodes}
    for node in tree.nodes[:-1]:
        if node in kept:
            nodes.append(node)
            kept.add(node.parent)
    return nodes


def _phrases(tree: Tree, wrong: set[int], links: list[tuple[Link, bool]]) -> Drawable:
    """Return a tree's data.

    Nodes are named by position, and empty elements follow the overt nodes.
    """
    nodes = _overt_nodes(tree)
    places = {node._entry: i for i, node in enumerate(nodes)}
    found: Drawable = {
        "labels": [node.category for node in nodes],
        "parents": [places.get(node._parent_entry, -1) for node in nodes],
        "wrong": [i for i, node in enumerate(nodes) if node._entry in wrong],
    }
    if not links:
        return found
    leaves = {leaf._entry: leaf for leaf in tree.leaves}
    elements = empty_elements(tree)
    for place, element in enumerate(elements, len(nodes)):
        node: Node | None = leaves[element.leaf]
        while node is not None and node.parent is not None and node._entry not in places:
            places[node._entry], node = place, node.parent
    scored = {
        link.start: (link.name, right) for link, right in links if link.metric == "antecedent"
    }
    found["empties"] = [
        {
            "position": element.position,
            "label": scored[element.leaf][0],
            "wrong": not scored[element.leaf][1],
            "antecedent": None if element.antecedent is None else places.get(element.antecedent),
        }
        for element in elements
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


def _arcs(tree: DependencyTree, wrong: set[int]) -> Drawable:
    return {"labels": tree.labels, "heads": tree.heads, "wrong": sorted(wrong)}


def drawables(
    gold: Sentence, predicted: Sentence | None, missed: set[int], spurious: set[int]
) -> tuple[Drawable, Drawable | None]:
    """Return the data of both trees.

    `missed` and `spurious` are the nodes or words that are errors.
    """
    if isinstance(gold, DependencyTree):
        predicted_side = (
            _arcs(predicted, spurious) if isinstance(predicted, DependencyTree) else None
        )
        return _arcs(gold, missed), predicted_side
    assert isinstance(gold, Tree)
    tree = predicted if isinstance(predicted, Tree) else None
    links = compared(gold, tree)
    predicted_side = None if tree is None else _phrases(tree, spurious, links[1])
    return _phrases(gold, missed, links[0]), predicted_side
