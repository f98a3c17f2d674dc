from libcpp.vector cimport vector

from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.trees.dependencies cimport Row


cdef class TagSets:
    cdef Lexicon lexicon
    cdef vector[Row] as_given
    cdef readonly long given, unknown, ignored

    cdef int count_known(self, const Row* rows, int n, int column, int tag_set) noexcept nogil
    cdef int arrange(self, Row* rows, int n) except -1 nogil
    cdef void restore(self, Row* rows) noexcept nogil
