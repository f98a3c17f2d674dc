cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport Move, State
from treeconv.parsers.scorers.base cimport Decision, Option, Scorer
from treeconv.parsers.systems.base cimport Moves, System
from treeconv.parsers.systems.gold cimport Gold


cdef enum:  # what `gold_column` gives in place of a column
    ANY_COLUMN = -1
    NO_COLUMN = -2


@cython.final
cdef class Guide:
    cdef readonly System system
    cdef readonly Scorer scorer
    cdef readonly int columns
    cdef readonly long long states  # how many it has posed to the scorer
    cdef int width  # of a site's row in `scores`
    cdef vector[int] first, count  # by kind: its columns
    cdef vector[int] labels  # by column
    cdef bint uses_all_kinds
    cdef Moves moves
    cdef vector[Option] options  # by move
    cdef vector[Focus] sites
    cdef int capacity  # of those two
    cdef Decision decision
    cdef vector[float] scores
    cdef float free_top  # with constraints: the best score before they lowered any

    cdef int list_moves(self, Analysis analysis, const State* state) except? -1 nogil
    cdef bint is_forced(self) noexcept nogil
    cdef int pose(self, Analysis analysis, const State* state) except -1 nogil
    cdef int score_moves(self, Analysis analysis, const State* state) except -1 nogil
    cdef void apply_constraints(self, Analysis analysis, const State* state) noexcept nogil
    cdef int list_costs(self, Gold gold, const State* state, vector[int]& costs) except -1 nogil
    cdef float best_column(self, int move) noexcept nogil
    cdef int gold_column(self, Gold gold, const Move* move) noexcept nogil
    cdef int column_for(self, int kind, int label) noexcept nogil
    cdef void play(self, State* state, const Move* move) noexcept nogil
    cdef void replay(self, State* state, int n, const Moves& path) noexcept nogil


cdef inline const float* scores_of(Guide guide, int move) noexcept nogil:
    """Return the scores of a move that has been scored, indexed by column."""
    return &guide.scores[guide.options[move].site * guide.width]


cdef inline bint same_site(const Move* a, const Move* b) noexcept nogil:
    return a.left == b.left and a.right == b.right


cdef inline bint same_move(const Move* a, const Move* b) noexcept nogil:
    return a.column == b.column and a.head == b.head and a.dependent == b.dependent
