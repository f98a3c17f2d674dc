from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.passes.restoring.classifier import TraceClassifier
from treeconv.parsers.passes.restoring.overt_tree import OvertTreeBuilder
from treeconv.parsers.passes.restoring.walk import Walk
from treeconv.trees.phrases import Tree

@final
class RestoringExample:
    def __init__(self, tree_builder: OvertTreeBuilder, tree: Tree) -> None: ...
    def __len__(self) -> int: ...
    def counterpart(self, gold: RestoringExample, node: int) -> int: ...
    def add_fragment(
        self, phrase: int, position: int, kind: int, identity: int, targets: list[int]
    ) -> None: ...
    def add_edge(self, phrase: int, kind: int, target: int) -> None: ...

def learn_from(
    walk: Walk,
    examples: list[RestoringExample],
    empties: TraceClassifier | None,
    edges: TraceClassifier | None,
    random_state: RandomState,
) -> None: ...
def linked_labels(
    walk: Walk,
    examples: list[RestoringExample],
    empties: TraceClassifier | None,
    edges: TraceClassifier | None,
) -> dict[int, tuple[int, int]]: ...
