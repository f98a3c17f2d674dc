from collections.abc import Collection

from treeconv.notes import Notes
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

def strip(tree: Tree, what: Collection[str], notes: Notes) -> Tree: ...
def with_whole_tags(sentence: Sentence) -> Sentence: ...
