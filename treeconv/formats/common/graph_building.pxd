from libcpp.vector cimport vector

from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Buffer, Text


cdef enum:  # heads that are no nodes
    ROOT = -1
    UNKNOWN = -2


cdef struct GraphNode:
    Row row
    bint is_empty
    int head  # the index of its primary head
    int word, serial  # its ID: an empty node is the `serial`-th behind that word
    int overt_head  # the nearest head above it that is no empty node


cdef struct GraphArc:
    int dependent
    int head
    Text label


cdef class GraphBuilder:
    cdef DependencyTree tree
    cdef vector[GraphNode] nodes
    cdef vector[GraphArc] secondary
    cdef Buffer comments, scratch

    cdef int start(self, DependencyTree tree) except -1
    cdef GraphNode* add(self) except NULL
    cdef Text cell(self, Text value, int what) except *
    cdef Text with_field(self, Text misc, const char* key, Text value) except *
    cdef int add_comment(self, Text key, Text value) except -1
    cdef int finish(self) except -1
    cdef int find_overt_heads(self) except -1
    cdef int fill_deps(self) except -1
    cdef int put_id(self, Buffer* out, int node) except -1
    cdef int put_empty_node(self, Buffer* out, int at) except -1
