cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport Move, State
from treeconv.parsers.search.guide cimport Guide


cdef struct OtherArc:
    int word
    int head  # NONE if the rival was given up before it had chosen one


cdef struct Rival:
    float gap  # how far it scores below the parse, in nats
    int start  # its arcs in `other_arcs`
    int end


cdef struct Deviation:
    int step
    float score  # of the sequence, up to and with this move
    Move move


@cython.final
cdef class RivalSearch:
    cdef Guide guide
    cdef bint local
    cdef float margin
    cdef vector[State] states  # that of the parse, and that of a rival
    cdef vector[float] scores  # by step of the parse, before its move
    cdef vector[uint32_t] signatures  # likewise
    cdef vector[Deviation] deviations
    # The results:
    cdef vector[int] heads  # by word, as the search has left them
    cdef vector[float] label_gaps  # by word: how far the second label of its move was behind
    cdef vector[Rival] rivals
    cdef vector[OtherArc] other_arcs

    cdef int run(self, Analysis analysis) except -1 nogil
    cdef int list_deviations(self, Analysis analysis, State* state) except -1 nogil
    cdef float label_gap(self, int option, int chosen) noexcept nogil
    cdef int follow(self, Analysis analysis, State* state, Deviation deviation) except -1 nogil
