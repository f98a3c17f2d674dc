from libcpp.vector cimport vector

from treeconv.encoding.spines cimport Spines
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport Buffer, Text


cdef class RemainderWriter:
    cdef Tree tree
    cdef Spines spines
    cdef Buffer out, prefix
    cdef vector[int] silent_number  # by node
    cdef vector[int] first_edge, next_edge

    cdef void write(self, Tree tree, Spines spines, DependencyTree out, Buffer* comments) noexcept
    cdef void begin(self, const char* key) noexcept
    cdef void put(self, const char* key, Text value) noexcept
    cdef void put_extra(self, Text fields) noexcept
    cdef void put_address(self, int at) noexcept
    cdef void put_node(self, int at) noexcept
    cdef void put_silent(self, int at, int after, Buffer* comments) noexcept


cdef class RemainderReader:
    cdef Tree tree
    cdef Spines spines
    cdef vector[int] silent, after
    cdef vector[Text] targets  # of the secondary edges
    cdef Buffer scratch
    cdef int edge_owner, edge_number
    cdef int lost, foreign

    cdef void read(self, Tree tree, Spines spines, DependencyTree encoded, Text comments) noexcept
    cdef int node_at(self, Text address) noexcept
    cdef void read_silent(self, Text fields) noexcept
    cdef void read_field(self, int at, Text field) noexcept
    cdef void keep_extra(self, Text* extra, Text field) noexcept
