"""Compare two versions of a sentence of either kind."""

from treeconv.diffing.changes import Comparison
from treeconv.diffing.dependencies import compare_dependencies
from treeconv.diffing.phrases import compare_trees
from treeconv.errors import InputError
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.fingerprints import say_the_same
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


def compared(old: Sentence, new: Sentence) -> Comparison:
    if type(old) is type(new) and old._meta == new._meta and say_the_same(old, new):
        return Comparison(old, new)
    if isinstance(old, Tree) and isinstance(new, Tree):
        return compare_trees(old, new)
    if isinstance(old, DependencyTree) and isinstance(new, DependencyTree):
        return compare_dependencies(old, new)
    cause = "one version has phrase structure and the other dependencies, which cannot be compared"
    raise InputError(cause, new.file, new.line)
