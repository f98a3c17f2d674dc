from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.trees.text cimport Text


cdef float ending_log_probability(Dictionary counts, Text lemma, uint32_t tag) noexcept nogil
cdef int unseen_trigrams(Dictionary counts, Text lemma, vector[uint32_t]* scratch) except -1 nogil
