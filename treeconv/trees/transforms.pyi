from collections.abc import Collection

from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

def strip(tree: Tree, what: Collection[str], notes: Notes) -> Tree: ...
