from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.trees.phrases cimport Tree


cdef struct Rule:
    bint from_right
    bint any_item
    int start  # its items in HeadRules.items
    int end


cdef struct Item:
    uint64_t key  # a category's hash, or the complement of a function's
    int prefix  # how many bytes of a category the key covers; 0 for all
    char initial  # of that prefix, to rule most categories out at once


cdef struct Candidate:
    int node
    uint64_t category
    uint64_t function


cdef class HeadRules:
    cdef readonly str name
    cdef readonly str text
    cdef readonly long fallbacks
    cdef readonly long choices
    cdef bint for_parser
    cdef vector[Item] items
    cdef vector[Rule] general
    cdef unordered_map[uint64_t, vector[Rule]] rules
    cdef vector[Candidate] candidates
    cdef vector[char] content  # by node of the last tree: whether it holds more than punctuation

    cdef int find(self, Tree tree, vector[int]& head_child) except -1
    cdef int find_with_root(self, Tree tree, vector[int]& head_child) except -1
    cdef int choose(self, Tree tree, int phrase) except? -1


cdef int mark_content(Tree tree, vector[char]& content) except -1
