cimport cython
from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport Move, State
from treeconv.parsers.search.greedy cimport Search
from treeconv.parsers.systems.base cimport Moves
from treeconv.parsers.systems.gold cimport Gold


cdef struct Step:  # the moves of all items form one shared tree
    int parent
    Move move


cdef struct Item:  # in the beam, or a candidate for it that is still to make its `move`
    int64_t score
    int step
    int merged  # the first of its Merged records, or -1
    int state  # its place among the beam's states
    int revived  # the Merged record that this candidate continues, or -1
    uint32_t signature
    bint correct
    bint final
    Move move


cdef struct Merged:  # a sequence that lost to an equivalent one, until their futures differ
    int64_t score  # its own at first, then how much it lags
    int step
    int merged
    int winner  # the winner's step at the time
    int depth
    int next


@cython.final
cdef class Beam(Search):
    cdef bint local
    cdef Gold gold  # None outside training
    cdef int margin  # by which correct sequences must win
    cdef int64_t beam_margin  # how far a sequence may lag behind the best
    cdef int[2] widths  # for given tags, and for the tagger's
    cdef int64_t[2] beam_margins
    cdef bint recombines
    cdef int64_t floor  # a candidate must score more than this
    cdef vector[Item] items, candidates
    cdef Item right  # in training: the best correct candidate
    cdef bint right_outside  # whether it follows `items` without being in the beam
    cdef vector[Step] steps
    cdef vector[Merged] merged
    cdef vector[State] states
    cdef size_t stride
    cdef vector[int] heirs  # by state: how many candidates continue it
    cdef vector[float] tops  # by move: the score of its best column
    cdef vector[int] costs  # by move, in training
    cdef Moves inside

    cdef int begin(self, Analysis analysis) except -1 nogil
    cdef bint advance(self, Analysis analysis) except? -1 nogil
    cdef int expand(self, Analysis analysis, int source) except -1 nogil
    cdef int revive(self, Item* candidate, int depth) except -1 nogil
    cdef int consider(self, Item* candidate) except -1 nogil
    cdef int record(self, Item* loser, int others) except? -1 nogil
    cdef int recombine(self) except -1 nogil
    cdef State* state_of(self, const Item* item) noexcept nogil
    cdef int realize(self, Analysis analysis, Item* item) except -1 nogil
    cdef int add_step(self, int parent, Move move) except? -1 nogil
    cdef int trace(self, int step, int stop, Moves& path) except -1 nogil
