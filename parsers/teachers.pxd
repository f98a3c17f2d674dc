from libcpp.vector cimport vector

from treeconv.parsers.guide cimport Guide
from treeconv.parsers.lexicon cimport Example, Lexicon
from treeconv.parsers.state cimport Move
from treeconv.parsers.workspace cimport Workspace


cdef class Teacher:
    cdef Guide guide
    cdef Lexicon lexicon
    cdef Workspace work
    cdef int columns
    cdef vector[int] costs

    cdef int load(self, Example example, double noise) except -1 nogil
    cdef int find_costs(self, int count) except? -1 nogil
    cdef bint oracle_move(self, Move* move) except? -1 nogil
    cdef int teach(self, Example example) except -1 nogil
