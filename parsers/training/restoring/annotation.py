"""Extract the empty elements and secondary edges of gold trees, and list their kinds in
a treebank.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from msgspec.structs import replace

from treeconv.parsers.passes.restoring.description import (
    NEVER,
    ON_WORD,
    Inventory,
    NodeSpec,
    plain_label,
)
from treeconv.trees.empties import EmptyElement, empty_elements, secondary_edges, unindexed
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

Shape: TypeAlias = tuple[NodeSpec, ...]  # without bearers

_MOST_KINDS = 400
_MOST_NODES = 12  # of a fragment
_ROLES = 8


class Fragment(NamedTuple):
    """A largest subtree without overt words. Nodes are given by their numbers in the tree."""

    shape: Shape
    top: int
    parent: int
    position: int  # how many words come before it
    antecedents: dict[int, int]  # by place in the shape, as is the next
    bearers: dict[int, int]


class Annotation(NamedTuple):
    fragments: list[Fragment]
    edges: list[tuple[int, str, int]]  # child, function, parent


def _fragment(top: Node, chains: list[tuple[EmptyElement, list[Node]]]) -> Fragment:
    places: dict[int, int] = {}
    shape: list[NodeSpec] = []
    antecedents, bearers = {}, {}
    for element, chain in chains:
        for node in reversed(chain):
            if node._entry not in places:
                places[node._entry] = len(shape)
                word = element.kind if node is chain[0] else None
                category = node._stored("category")
                category = unindexed(category) if word else category
                parent = places.get(node._parent_entry, -1)
                shape.append(NodeSpec(parent, category, node._stored("function"), word))
        if element.antecedent is not None:
            antecedents[len(shape) - 1] = element.antecedent
            bearers[len(shape) - 1] = (
                ON_WORD if element.indexed_node is None else places[element.indexed_node]
            )
    position = chains[0][0].position
    return Fragment(tuple(shape), top._entry, top._parent_entry, position, antecedents, bearers)


def annotation_of(tree: Tree) -> Annotation:
    if not (elements := empty_elements(tree)):
        return Annotation([], secondary_edges(tree))
    leaves = {leaf._entry: leaf for leaf in tree.leaves}
    overt = {tree.root}
    for leaf in leaves.values():
        node = leaf.parent if leaf.kind == "word" else None
        while node is not None and node not in overt:
            overt.add(node)
            node = node.parent
    chains = defaultdict(list)  # by top: each element, with the nodes from its leaf up to there
    for element in elements:
        chain = [leaves[element.leaf]]
        while (parent := chain[-1].parent) is not None and parent not in overt:
            chain.append(parent)
        chains[chain[-1]].append((element, chain))
    return Annotation([_fragment(*item) for item in chains.items()], secondary_edges(tree))


def _with_bearers(shape: Shape, seen: dict[int, Counter[int]]) -> Shape:
    """Return the fragment with each index placed where it most often was in the treebank."""
    return tuple(
        replace(node, indexed_node=seen[i].most_common(1)[0][0] if i in seen else NEVER)
        for i, node in enumerate(shape)
    )


def inventory_of(annotations: Sequence[Annotation]) -> tuple[Inventory, list[Shape]]:
    """Return the inventory of a treebank, and the shape of each of its fragments."""
    fragments = [fragment for one in annotations for fragment in one.fragments]
    shapes = Counter(fragment.shape for fragment in fragments if len(fragment.shape) <= _MOST_NODES)
    bearers: dict[Shape, dict[int, Counter[int]]] = defaultdict(lambda: defaultdict(Counter))
    for fragment in fragments:
        for place, indexed_node in fragment.bearers.items():
            bearers[fragment.shape][place][indexed_node] += 1
    functions = Counter(function for one in annotations for _, function, _ in one.edges)
    roles = functions.copy()
    for shape, times in shapes.items():
        for name in plain_label(shape[0]):
            roles[name.partition("-")[0]] += times
    del roles[""]
    kept = [shape for shape, _ in shapes.most_common(_MOST_KINDS)]
    inventory = Inventory(
        tuple(_with_bearers(shape, bearers[shape]) for shape in kept),
        tuple(name for name, _ in functions.most_common(_MOST_KINDS)),
        tuple(name for name, _ in roles.most_common(_ROLES)),
    )
    return inventory, kept
