from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport Move
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.search.guide cimport ANY_COLUMN, Guide
from treeconv.parsers.systems.gold cimport Gold


cdef class Oracle:
    cdef Guide guide
    cdef Lexicon lexicon
    cdef readonly Analysis analysis
    cdef RandomState random_state
    cdef Gold gold
    cdef int attributes
    cdef vector[int] right  # by listed move: its right column, ANY_COLUMN or NO_COLUMN

    cdef int load(self, Example example, double predicted_tag_rate) except -1 nogil
    cdef int mark_correct_moves(self) except? -1 nogil
    cdef bint next_move(self, Move* move) except? -1 nogil


cdef inline bint is_right(Oracle oracle, int move, int column) noexcept nogil:
    return oracle.right[move] == ANY_COLUMN or oracle.right[move] == column
