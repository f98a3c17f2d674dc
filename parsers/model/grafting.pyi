from typing import final

from treeconv.trees.phrases import Tree

@final
class Graft:
    def __init__(self, tree: Tree, unfinished: set[int], parse: Tree) -> None: ...
    def run(self) -> None: ...
