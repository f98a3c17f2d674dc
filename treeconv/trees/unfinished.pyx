"""Trees that are annotated only in part.

In dependencies, `_` stands for an unknown head. In phrase structure, a question mark behind a
category, as in `NP?`, says that further phrases may be missing between that one and its children.
"""

from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport Tree


def is_partial(sentence):
    """Return whether a sentence has a word without a head, or an unfinished phrase."""
    cdef size_t i
    if isinstance(sentence, DependencyTree):
        for i in range((<DependencyTree>sentence)._rows.size()):
            if (<DependencyTree>sentence)._rows[i].head < 0:
                return True
        return False
    for i in range((<Tree?>sentence)._nodes.size()):
        if is_unfinished(&(<Tree>sentence)._nodes[i]):
            return True
    return False


def is_unparsed(sentence):
    """Return whether a phrase-structure file has given a sentence no tree, or a made-up one."""
    if not isinstance(sentence, Tree) or "unparsed" not in sentence._meta:
        return False
    cdef Tree tree = sentence
    return not tree._meta["unparsed"] or tree._nodes.size() == tree._leaves.size() + 1


def without_marks(Tree tree not None):
    """Return a copy without the question marks, and the entries of the phrases that had them."""
    cdef Tree plain = tree.copy()
    cdef NodeData* node
    cdef size_t at
    unfinished = set()
    for at in range(plain._nodes.size()):
        node = &plain._nodes[at]
        if is_unfinished(node):
            node.category, node.function = without_mark(node.category), without_mark(node.function)
            unfinished.add(at)
    return plain, unfinished
