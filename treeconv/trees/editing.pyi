from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

def with_punctuation_attached(original: Tree, notes: Notes) -> Tree: ...
