from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.search.guide cimport Guide
from treeconv.parsers.systems.base cimport Moves


cdef class Search:
    cdef readonly Guide guide
    cdef readonly int width
    cdef Moves path

    cdef int run(self, Analysis analysis) except? -1 nogil
    cdef int take(self, Analysis analysis, int rank) except -1 nogil
    cdef double score_of(self, int rank) noexcept nogil
