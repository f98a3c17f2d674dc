from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.search cimport Search
from treeconv.parsers.state cimport Move, State
from treeconv.parsers.workspace cimport Workspace


cdef struct Step:  # the moves of all items form one shared tree
    int parent
    Move move


cdef struct Item:  # in the beam, or a candidate for it that `move` makes of the item `source`
    int64_t score
    int step
    int merged  # the first of its Merged records, or -1
    int source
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


cdef class Beam(Search):
    cdef bint local, training
    cdef int margin
    cdef int64_t floor
    cdef vector[Item] items, candidates
    cdef Item gold  # in training: the best correct candidate
    cdef bint gold_outside  # whether it follows `items` without being in the beam
    cdef vector[Step] steps
    cdef vector[Merged] merged
    cdef vector[State] store
    cdef State* states
    cdef State* spare
    cdef vector[int] costs
    cdef vector[Move] inside

    cdef int begin(self, Workspace work) except -1 nogil
    cdef bint advance(self, Workspace work) except? -1 nogil
    cdef int expand(self, Workspace work, int source) except -1 nogil
    cdef int revive(self, Item* candidate, int depth) except -1 nogil
    cdef int consider(self, Item* candidate) except -1 nogil
    cdef int record(self, Item* loser, int others) except? -1 nogil
    cdef int realize(self, Workspace work, Item* item, State* state) except -1 nogil
    cdef int add_step(self, int parent, Move move) except? -1 nogil
    cdef int trace(self, int step, int stop, vector[Move]& path) except -1 nogil
