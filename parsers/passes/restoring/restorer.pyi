from typing import final

from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes
from treeconv.parsers.passes.restoring.classifier import TraceClassifier
from treeconv.parsers.passes.restoring.description import Inventory
from treeconv.trees.phrases import Tree

@final
class Restorer:
    def __init__(
        self,
        inventory: Inventory,
        rules: HeadRules,
        empties: TraceClassifier | None,
        edges: TraceClassifier | None,
    ) -> None: ...
    def restore(self, tree: Tree, notes: Notes, in_place: bool = False) -> Tree: ...
