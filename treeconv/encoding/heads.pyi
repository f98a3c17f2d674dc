from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

class HeadRules:
    name: str
    text: str
    fallbacks: int
    choices: int
    def __init__(self, text: str, name: str) -> None: ...
    def knows(self, category: str) -> bool: ...
    def made_continuous(self, tree: Tree, notes: Notes) -> Tree: ...
