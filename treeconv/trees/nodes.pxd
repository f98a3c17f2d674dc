cimport cython

from treeconv.trees.phrases cimport Entry, Tree


@cython.final
cdef class Node:
    cdef readonly Tree tree
    cdef int serial  # see Tree._serials

    cdef int at(self) except -1
    cdef Entry* entry(self) except NULL
    cdef int of_same_tree(self, other) except -1
    cdef list leaves_beneath(self)


cpdef Node node_view(Tree tree, int at)
