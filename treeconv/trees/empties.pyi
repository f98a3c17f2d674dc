from collections.abc import Iterable
from typing import NamedTuple

from treeconv.trees.phrases import Tree

class EmptyElement(NamedTuple):
    leaf: int
    position: int
    kind: str
    category: str
    antecedent: int | None
    indexed_node: int | None

def empty_elements(tree: Tree) -> list[EmptyElement]: ...
def unindexed(label: str) -> str: ...
def secondary_edges(tree: Tree) -> list[tuple[int, str, int]]: ...
def extents(tree: Tree, numbers: Iterable[int]) -> dict[int, tuple[str, list[int]]]: ...
def lone_indices(tree: Tree) -> list[tuple[int, int]]: ...
