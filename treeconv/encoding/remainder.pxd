from libcpp.vector cimport vector

from treeconv.encoding.spines cimport Spines
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport Buffer, Text


cdef class RemainderWriter:
    cdef Tree tree
    cdef Spines spines
    cdef Buffer out, prefix
    cdef vector[int] wordless_number  # by node
    cdef vector[int] first_edge, next_edge

    cdef int write(self, Tree tree, Spines spines, DependencyTree out, Buffer* comments) except -1
    cdef int begin(self, const char* key) except -1
    cdef int put(self, const char* key, Text value) except -1
    cdef int put_extra(self, Text fields) except -1
    cdef int put_address(self, int at) except -1
    cdef inline bint is_plain(self, int at) noexcept
    cdef int put_node(self, int at) except -1
    cdef int put_wordless(self, int at, int after, Buffer* comments) except -1


cdef class RemainderReader:
    cdef Tree tree
    cdef Spines spines
    cdef vector[int] wordless, after
    cdef vector[Text] targets  # of the secondary edges
    cdef Buffer scratch
    cdef int edge_owner, edge_number
    cdef int lost, foreign

    cdef int read(self, Tree tree, Spines spines, DependencyTree encoded, Text comments) except -1
    cdef int node_at(self, Text address) noexcept
    cdef int read_wordless(self, Text fields) except -1
    cdef int read_field(self, int at, Text field) except -1
    cdef int keep_extra(self, Text* extra, Text field) except -1
