from treeconv.heads.finder import HeadRules
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree

class PlainEncoder:
    def encode(self, tree: Tree, rules: HeadRules) -> DependencyTree: ...
