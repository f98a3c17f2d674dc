from typing import final

from treeconv.formats.common.base import Writer
from treeconv.trees.phrases import Tree

@final
class BracketWriter(Writer):
    def flush(self) -> None: ...

def tree_line(tree: Tree) -> str: ...
def annotate_parse(tree: Tree, rank: int, confidence: str) -> None: ...
