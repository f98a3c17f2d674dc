from typing import final

from treeconv.trees.dependencies import DependencyTree

@final
class Example:
    lacks_tags: list[bool]
    lacks_lemma: list[bool]
    lacks_label: list[bool]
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
