from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

def fitted(tree: Tree, target: str, notes: Notes) -> Tree: ...
