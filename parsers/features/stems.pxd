from libc.stdint cimport uint32_t

from treeconv.parsers.core.dictionary cimport Dictionary
from treeconv.trees.text cimport Text


cdef struct Stem:
    uint32_t tags  # a number for its usual parts of speech, or 0 if no stem is known
    uint32_t ending  # a hash of the rest of the word


cdef int find_stem(Dictionary stems, Text word, Stem* found) except -1 nogil
