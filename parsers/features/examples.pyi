from typing import final

from treeconv.parsers.systems.constraints import Constraints
from treeconv.trees.dependencies import DependencyTree

@final
class Example:
    lacks_tags: list[bool]
    lacks_lemma: list[bool]
    lacks_label: list[bool]
    lacks_head: list[bool]
    constraints: Constraints | None
    tree: DependencyTree
    number: int
    heads: list[int]
    labels: list[int]
    target: list[int]
    coarse: list[int]
    classes: list[int]
    predicted_classes: list[int]
    extra: list[int]
    def __init__(self, tree: DependencyTree, number: int) -> None: ...
