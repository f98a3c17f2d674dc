from libcpp.vector cimport vector

from treeconv.parsers.guide cimport Guide
from treeconv.parsers.state cimport Move
from treeconv.parsers.workspace cimport Workspace


cdef class Search:
    cdef readonly Guide guide
    cdef readonly int width

    cdef int run(self, Workspace work) except? -1 nogil
    cdef int take(self, Workspace work, int rank) except -1 nogil
    cdef double score_of(self, int rank) noexcept nogil
    cdef void replay(self, Workspace work) noexcept nogil


cdef struct Branch:
    double probability
    double before  # the summed probabilities of the moves that lead to it
    int step
    Move move


cdef class Selectional(Search):
    cdef vector[vector[Move]] paths  # the one-best sequence comes first
    cdef vector[double] scores
    cdef vector[int] ranking
    cdef vector[Branch] branches

    cdef double follow(self, Workspace work, double total, bint branching) except? -1 nogil
