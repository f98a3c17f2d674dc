from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport Move
from treeconv.parsers.search.greedy cimport Search
from treeconv.parsers.systems.base cimport Moves


cdef struct Branch:
    double probability
    double before  # the summed probabilities of the moves that lead to it
    int step
    Move move


cdef class Selectional(Search):
    cdef vector[Moves] paths  # the one-best sequence comes first
    cdef vector[double] scores
    cdef vector[int] ranking
    cdef vector[Branch] branches

    cdef double follow(self, Analysis analysis, double total, bint branching) except? -1 nogil
