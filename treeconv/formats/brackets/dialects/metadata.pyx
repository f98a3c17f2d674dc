"""Metadata nodes: `(METADATA (AUTHOR …))`, `(VERSION (FORMAT dash))`, `(META (URL …))`.

Their leaves become empty elements. META is also a category of real phrases, such as headings.
"""

from treeconv.formats.brackets.dialects.base cimport KEYWORD, Dialect, next_bracket
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Text, to_bytes

KEYS = frozenset(
    b"ID AUTHOR COMMENT DATE FILE GENRE IDX INDEX LEMMA SOURCE SPEAKER TEXT YEAR".split()
)


cdef class Metadata(Dialect):
    """The dialect `metadata`."""

    def __cinit__(self):
        self.signs = KEYWORD
        self.name = "metadata"

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at, inner
        cdef bint found = False
        for at in range(1, tree._nodes.size()):
            if nodes[at].category.size >= 4 and is_metadata(nodes, at):
                found = True
                for inner in range(at, next_bracket(nodes, at)):
                    if nodes[inner].kind == WORD:
                        nodes[inner].kind = EMPTY
        return found


cdef bint is_metadata(NodeData* nodes, int at) except -1:
    cdef Text label = nodes[at].category
    cdef int parent = nodes[at].parent, child = at + 1
    cdef bint flat = True
    if label.equals("VERSION") or label.equals("COMMENT"):
        return not parent and (label.data[0] == c'V' or nodes[at].kind == WORD)
    if not (label.equals("META") or label.equals("METADATA")) or is_leaf(nodes, parent):
        return False
    if label.size > 4:
        return True
    while child <= nodes[at].last:
        key = to_bytes(nodes[child].category.head(nodes[child].category.find(c'-')))
        if not nodes[child].leaves and (key in KEYS or nodes[child].category.equals("ALT-ORTHO")):
            return True
        flat &= not nodes[child].leaves
        child = next_bracket(nodes, child)
    return flat and not parent and has_other_phrase(nodes, at)


cdef bint is_leaf(NodeData* nodes, int at) noexcept:
    """Return whether a node is a word with annotations, which are another dialect's business."""
    cdef int child = at + 1
    while child <= nodes[at].last and not nodes[child].category.equals("ORTHO"):
        child = next_bracket(nodes, child)
    return nodes[at].kind == WORD or child <= nodes[at].last


cdef bint has_other_phrase(NodeData* nodes, int at) noexcept:
    cdef int child = 1
    while child <= nodes[0].last and (child == at or nodes[child].kind != PHRASE):
        child = next_bracket(nodes, child)
    return child <= nodes[0].last
