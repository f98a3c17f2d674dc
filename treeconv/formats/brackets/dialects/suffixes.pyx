"""Suffixes behind a semicolon, as in the Keyaki treebank's `NP;*OB1*` and `NP-SBJ;{CAT_1}`.

They belong to neither category nor function, and go into the field `Suffix`.
"""

from treeconv.formats.brackets.dialects.base cimport SEMICOLON, Dialect, add_field
from treeconv.trees.escapes cimport find_field, unquote
from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Buffer, Pool, Text


cdef class Suffixes(Dialect):
    """The dialect `semicolon-suffixes`."""

    def __cinit__(self):
        self.signs = SEMICOLON
        self.name, self.writes, self.suits_discbracket = "semicolon-suffixes", True, True

    cdef bint read(self, Tree tree) except -1:
        cdef NodeData* nodes = tree._nodes.data()
        cdef Text label
        cdef int at, start
        cdef bint found = False
        for at in range(1, tree._nodes.size()):
            label = nodes[at].category
            start = label.find(c';', 1) if label.size > 2 else label.size
            if start < label.size - 1 and c'A' <= label.data[0] & ~32 <= c'Z':
                nodes[at].category = label.head(start)
                add_field(tree, &nodes[at], "Suffix", label.tail(start + 1))
                found = True
        return found

    cdef int write(self, NodeData* node, Buffer* label, Buffer* word) except -1:
        cdef Pool pool
        cdef Text suffix
        if find_field(node.extra, "Suffix", &suffix):
            label.byte(c';')
            label.put(unquote(&pool, suffix))
