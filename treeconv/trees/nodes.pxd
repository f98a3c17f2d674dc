cimport cython
from libcpp.vector cimport vector

from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Text


@cython.final
cdef class Node:
    cdef readonly Tree tree
    cdef int serial  # see Tree._serials

    cdef int at(self) except -1
    cdef NodeData* entry(self) except NULL
    cdef int list_leaves(self, vector[int]& positions) except -1


cpdef Node node_view(Tree tree, int at)
cdef list node_views(Tree tree, const vector[int]& entries)
cdef Text* stored_field(NodeData* node, str name) except NULL
