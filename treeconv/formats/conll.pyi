from treeconv.formats.base import Reader, Writer
from treeconv.trees.dependencies import DependencyTree

class ConllReader(Reader):
    any_range: bool
    any_heads: bool

class TextReader(Reader): ...
class ConllWriter(Writer): ...

def sentence_block(tree: DependencyTree) -> str: ...
