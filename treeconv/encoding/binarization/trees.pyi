from treeconv.encoding.heads import HeadRules
from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

class Binarizer:
    def __init__(
        self, horizontal: int | None, vertical: int, collapses: bool, notes: Notes
    ) -> None: ...
    def binarized(self, original: Tree, rules: HeadRules) -> Tree: ...

def unbinarized(original: Tree, notes: Notes) -> Tree: ...
