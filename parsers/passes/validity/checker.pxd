cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.passes.base cimport Names
from treeconv.trees.dependencies cimport Row


cdef struct Label:
    uint64_t relation  # one bit
    uint32_t tags  # that its word may have, as bits
    uint64_t dependents  # the relations that those may have
    bint is_outer  # as in nsubj:outer


cdef struct WordData:
    int head
    int label
    uint32_t tag  # one bit, by ExtPos if it has that; all bits if it is no universal tag
    bint is_nominal
    bint is_negation
    bint is_possessive


@cython.final
cdef class RuleChecker:
    cdef Names names
    cdef vector[Label] labels
    cdef KeyMap label_numbers, tag_bits  # the numbers count from 1
    cdef vector[WordData] words  # from 1
    cdef const Row* rows
    cdef int n
    cdef int unspecified, punctuation  # the labels `dep` and `punct`

    cdef int load(self, const Row* rows, int n) except -1 nogil
    cdef WordData described(self, const Row* row) noexcept nogil
    cdef uint64_t relation_of(self, int word) noexcept nogil
    cdef bint suits_tag(self, int word, int label) noexcept nogil
    cdef bint suits_place(self, int word, int label) noexcept nogil
    cdef bint continues_word(self, int word) noexcept nogil
    cdef bint may_depend(self, int word, int label, int head_label) noexcept nogil
    cdef int rival_of(self, int word, int label) noexcept nogil
    cdef int misplaced_dependents(self, int word, int label) noexcept nogil
    cdef bint is_punctuation(self, int word) noexcept nogil
    cdef bint dominates(self, int ancestor, int word) noexcept nogil
    cdef bint crosses(self, int mark) noexcept nogil
