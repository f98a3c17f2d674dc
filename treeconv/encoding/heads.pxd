from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.trees.phrases cimport Tree


cdef struct Rule:
    bint from_right
    bint any_item
    int start  # its items in HeadRules.items
    int end


cdef struct Candidate:
    int node
    uint64_t category
    uint64_t function


cdef class HeadRules:
    cdef readonly str name
    cdef readonly str text
    cdef readonly long fallbacks
    cdef readonly long choices
    cdef vector[uint64_t] items
    cdef vector[Rule] general
    cdef unordered_map[uint64_t, vector[Rule]] rules
    cdef vector[Candidate] candidates

    cdef void find(self, Tree tree, vector[int]& head_child) noexcept
    cdef int choose(self, Tree tree, int phrase) noexcept
