"""Sizes and gap degrees of single sentences."""

from libcpp.vector cimport vector

from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport EMPTY, PHRASE, Tree


cdef tuple gaps(vector[int]& parents, vector[int]& words):
    """Return a tree's depth, its gap degree, and the number of its nodes with a gap.

    `words` are the nodes at each position. A node's number of blocks is that of its words, less the
    neighbouring pairs among them.
    """
    cdef int count = parents.size(), at, other, i, degree = 0, broken = 0, deepest = 0
    cdef vector[int] depth = vector[int](count, 0), blocks = vector[int](count, 0), order
    cdef vector[int] children = vector[int](count, 0)
    for at in range(1, count):
        children[parents[at]] += 1
    for at in range(1, count):
        if not children[at]:
            order.push_back(at)
    i = 0
    while i < order.size():  # children before parents
        at = parents[order[i]]
        children[at] -= 1
        if at and not children[at]:
            order.push_back(at)
        i += 1
    for i in range(<int>order.size() - 1, -1, -1):
        depth[order[i]] = depth[parents[order[i]]] + 1
        deepest = max(deepest, depth[order[i]])
    for i in range(words.size()):
        at, other = words[i], words[i - 1] if i else 0
        blocks[at] += 1
        while at != other:
            if depth[at] > depth[other]:
                at = parents[at]
            else:
                other = parents[other]
        blocks[at] -= 1
    for at in order:
        blocks[parents[at]] += blocks[at]
        degree = max(degree, blocks[at] - 1)
        broken += blocks[at] > 1
    return deepest, degree, broken


def measure_phrases(Tree tree not None):
    """Return depth, gap degree, and the numbers of discontinuous phrases, phrases, empty elements
    and secondary edges.
    """
    cdef vector[int] parents, words
    cdef int at, phrases = -1, empties = 0
    for at in range(tree._nodes.size()):
        parents.push_back(tree._nodes[at].parent)
        phrases += tree._nodes[at].kind == PHRASE
        empties += tree._nodes[at].kind == EMPTY
    for at in tree._leaves:
        if tree._nodes[at].words:
            words.push_back(at)
    return (*gaps(parents, words), phrases, empties, tree._secondary.size())


def measure_arcs(DependencyTree tree not None):
    """Return depth and gap degree, or zeros if the heads form no tree."""
    cdef vector[int] parents = [0], words
    if tree._faults():
        return 0, 0
    for row in tree._rows:
        words.push_back(parents.size())
        parents.push_back(row.head)
    return gaps(parents, words)[:2]
