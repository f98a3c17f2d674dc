cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules
from treeconv.parsers.core.hashing cimport KeyMap, mix
from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport Text


cdef enum:  # parts
    NOTHING = 0  # blank, so that any link can be followed
    ROOT = 1


cdef struct NodeFeatures:  # hashes; all but the first two and the last are those of the head word
    uint32_t category
    uint32_t function
    uint32_t word
    uint32_t lemma
    uint32_t tag
    uint32_t morph
    uint32_t suffix
    uint32_t roles  # a bit for each that a child has


cdef struct OvertNode:
    NodeFeatures features
    int node  # in the tree, or -1 for a fragment
    int parent
    int first  # children
    int last
    int before  # siblings
    int after
    int head  # a child
    int start  # its first word, counted from 1
    int end  # behind its last


cdef struct OvertTree:
    vector[OvertNode] overt_nodes
    vector[int] words  # their parts, with NOTHING at both ends


@cython.final
cdef class OvertTreeBuilder:
    cdef HeadRules rules
    cdef KeyMap roles
    cdef vector[int] head_child, overt_number

    cdef uint32_t role_bits(self, uint32_t category, Text function) noexcept
    cdef int read(self, Tree tree, OvertTree* overt_tree) except -1


cdef inline uint32_t label_key(const NodeFeatures* features) noexcept nogil:
    return mix(features.category, features.function)
