from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from treeconv.parsers.features cimport Features
from treeconv.parsers.network cimport Readout
from treeconv.parsers.state cimport Move, State
from treeconv.parsers.systems.base cimport System
from treeconv.parsers.weights cimport Scorer
from treeconv.parsers.workspace cimport Workspace


cdef class Guide:
    cdef readonly System system
    cdef readonly Features features
    cdef readonly Scorer scorer
    cdef Readout readout
    cdef readonly int columns
    cdef vector[int] first, count  # by kind: its columns
    cdef vector[int] label_of  # by column

    cdef int list_moves(self, Workspace work, const State* state) except? -1 nogil
    cdef int extract(self, Workspace work, const State* state, const Move* move) except? -1 nogil
    cdef int score_moves(self, Workspace work, const State* state) except -1 nogil
    cdef int read_site(self, Workspace work, const State* state, int move,
                       float* out) except -1 nogil
    cdef int read_moves(self, Workspace work, const State* state) except -1 nogil
    cdef int32_t best_column(self, Workspace work, int move) noexcept nogil
    cdef int gold_column(self, Workspace work, const Move* move) noexcept nogil
    cdef void play(self, State* state, const Move* move) noexcept nogil
    cdef int complete(self, Workspace work, State* state) except -1 nogil


cdef inline bint same_site(const Move* a, const Move* b) noexcept nogil:
    return a.left == b.left and a.right == b.right


cdef inline bint same_move(const Move* a, const Move* b) noexcept nogil:
    return a.column == b.column and a.head == b.head and a.dependent == b.dependent
