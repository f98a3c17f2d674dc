from collections.abc import Sequence

from treeconv.trees.dependencies import DependencyTree

BRACKETS: str

class Lexicon:
    def __init__(
        self,
        classes: Sequence[Sequence[str]],
        refined: Sequence[Sequence[str]],
        by_xpos: bool,
        has_lemmas: bool,
        brackets: str = "",
    ) -> None: ...
    def tag_keys(self) -> list[int]: ...
    def constraints(self) -> list[tuple[int, list[int]]]: ...

class Example:
    tree: DependencyTree
    heads: list[int]
    labels: list[int]
    target: list[int]
    coarse: list[int]
    classes: list[int]
    guessed: list[int]
    marks: list[int]
    extra: list[int]
    enhanced: list[int]
    def __init__(self, tree: DependencyTree) -> None: ...
