"""List the labels of a phrase-structure tree without making an object for each node."""

from libcpp.vector cimport vector

from treeconv.trees.empties cimport is_empty_element, without_indices
from treeconv.trees.leaf_parts cimport label_parts
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport to_str


def labelled_spans(Tree tree not None):
    """Return a tuple for each node but the root and metadata, with children before parents.

    It has the node's kind, category and function, the position of its first word and that behind
    its last, its number of words, and its word or else the category of its first child.
    """
    cdef NodeData* nodes = tree._nodes.data()
    cdef vector[int] starts = vector[int](tree._nodes.size(), -1), ends = starts
    cdef int at, parent, start
    found = []
    for at in tree._order:
        if not at or (nodes[at].kind == EMPTY and not is_empty_element(tree, at)):
            continue
        parent = nodes[at].parent
        if nodes[at].kind == WORD:
            starts[at] = tree.words_before(nodes[at].first)
            ends[at] = starts[at] + 1
        if nodes[at].words:
            starts[parent] = min(starts[parent], starts[at]) if starts[parent] >= 0 else starts[at]
            ends[parent] = max(ends[parent], ends[at])
        start = starts[at] if nodes[at].words else tree.words_before(nodes[at].first)
        parts = label_parts(tree, at)
        found.append((
            "word" if nodes[at].kind == WORD else "phrase" if nodes[at].kind == PHRASE else "empty",
            to_str(parts.category if nodes[at].kind == PHRASE else without_indices(parts.category)),
            to_str(parts.function),
            start, max(start, ends[at]), nodes[at].words,
            to_str(nodes[at].word if nodes[at].child < 0 else nodes[nodes[at].child].category),
        ))
    return found
