cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.search.rivals cimport OtherArc, Rival, RivalSearch


cdef struct Doubt:  # what the rivals that agree in one point have against the parse
    float mass  # the sum of their odds
    float gap  # that of the best


cdef struct WordEvidence:
    int head
    Doubt doubt  # of the head
    float dependents  # the highest mass among them
    float attraction  # the mass of the rivals that give it another dependent
    float label_gap
    float label_surprisal  # of its relation or its spine, in nats
    float tag_surprisal
    bint is_moved  # by a pass, from the head that the search gave it


@cython.final
cdef class Evidence:
    cdef vector[WordEvidence] words  # from 0, which is the root
    cdef vector[Rival] rivals
    cdef vector[OtherArc] other_arcs
    cdef int words_tagged

    cdef int add_piece(self, Analysis analysis, RivalSearch search) except -1 nogil
    cdef void describe_word(self, int word, float* out) noexcept
    cdef void describe_phrase(self, int first, int last, int head, float* out) noexcept
