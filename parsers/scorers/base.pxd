from libc.stdint cimport int16_t

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport Move, State


cdef enum:
    SCALE = 1024  # a score of this much stands for one nat, or for one unit of the weights
    LOWEST_SCORE = -(1 << 30)
    COLUMN_BLOCK = 8  # a row of scores is padded to a multiple


cdef struct Option:  # `count` neighbouring columns that may be chosen at one site
    int16_t column
    int16_t count
    int site


cdef struct Options:  # site by site
    const Option* each
    int count


cdef struct Decision:
    const State* state
    const Focus* sites
    int site_count
    Options options
    const Move* moves  # by option; NULL for a classifier's decision


cdef inline int padded(int columns) noexcept nogil:
    return (columns + COLUMN_BLOCK - 1) & -COLUMN_BLOCK


cdef class Scorer:
    cdef readonly int columns
    cdef int width  # of a row of scores
    cdef readonly int attributes  # the bit set of those that it reads of a token

    cdef int prepare(self, Analysis analysis) except -1 nogil
    cdef void begin_scoring(self, Analysis analysis, const Decision* decision) noexcept nogil
    cdef int finish_scoring(self, Analysis analysis, const Decision* decision,
                            float* out) except -1 nogil
    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil
