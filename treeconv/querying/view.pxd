cimport cython
from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.phrases cimport NodeData, Tree
from treeconv.trees.text cimport Buffer, Text


cdef enum:
    NO_NODE = -1

cdef enum Field:  # as goals.FIELDS
    CATEGORY
    FUNCTION
    FORM
    LEMMA
    MORPH
    UPOS
    XPOS
    INDEX
    KIND
    MISC  # no name of its own: a feature is looked up there if FEATS lacks it

cdef enum Count:  # as goals.COUNTS
    GAPS
    WORDS


cdef struct ViewNode:  # a node as patterns see it. These are numbered in preorder
    int node  # the tree's entry, or the row
    bint is_text  # the word beneath a tag, which has the same `node`
    int parent
    int child
    int next  # among its sisters
    int previous
    int end  # behind its last descendant
    int first  # the positions by which it precedes and follows
    int last
    int low  # the edges of all that it dominates
    int high
    int head  # the child that heads it


cdef struct Edge:  # a secondary one
    int child
    int parent
    Text function


@cython.final
cdef class View:
    cdef Tree tree  # one of the two is None
    cdef DependencyTree arcs
    cdef bint is_brackets
    cdef vector[ViewNode] view_nodes
    cdef vector[int] view_node_of  # by node
    cdef vector[int] order  # in which matches are reported
    cdef vector[Edge] edges
    # The nodes that begin at each position, and those that end there; listed when first needed.
    cdef vector[vector[int]] beginning_at, ending_at
    cdef bint has_positions
    cdef vector[int] numbers  # scratch
    cdef Buffer scratch

    cdef int add(self, int node, int parent, int previous, int first, int last) except -1
    cdef int load_phrases(self, Tree tree) except -1
    cdef int load_dependencies(self, DependencyTree arcs) except -1
    cdef int close(self) except -1
    cdef int find_heads(self, HeadRules rules) except -1
    cdef int list_positions(self) except -1
    cdef int find_edges(self) except -1
    cdef Text label(self, int at, bint basic) except *
    cdef Text other_label(self, int at) except *
    cdef Text field(self, int at, Field field) except *
    cdef int count(self, int at, Count count) except -1


cdef int put_whole_label(Buffer* out, NodeData* node) except -1
