cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules
from treeconv.trees.phrases cimport Tree


cdef struct Child:  # a child with words, of the phrase whose head is being chosen
    int node
    uint32_t category
    uint32_t function
    uint32_t word  # its own head word
    uint32_t tag
    int first_feature
    float score


@cython.final
cdef class HeadFinder:
    cdef readonly HeadRules rules
    cdef vector[float] weights, squares
    cdef vector[Child] children
    cdef vector[uint32_t] features  # of all children, as places among the weights
    cdef vector[int] head_word  # by node: the leaf that heads it

    cdef int find(self, Tree tree, vector[int]& head_child) except -1
    cdef int choose(self, Tree tree, int phrase, int by_rules) except -1
    cdef int add_features(self, Tree tree, int phrase, int place, int by_rules) except -1
    cdef void update(self, const int* depths) noexcept
