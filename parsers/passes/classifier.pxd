cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.decisions cimport Decisions
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.scorers.base cimport Option, Options, Scorer


cdef enum:
    NO_ANSWER = -1


@cython.final
cdef class Choices:
    cdef readonly int classes
    cdef readonly int columns  # of a scorer
    cdef vector[int] parts, part_starts  # the columns of each class; empty if it is one itself
    cdef KeyMap starts
    cdef vector[Option] lists  # each has its length as a column, and then its classes

    cdef Options at(self, uint32_t start) noexcept nogil
    cdef void add_up(self, const float* columns, Options options, float* scores) noexcept nogil
    cdef void spread(self, int number, float amount, float* columns) noexcept nogil


cdef class Classifier:
    cdef readonly Scorer scorer
    cdef readonly int classes
    cdef Choices choices
    cdef vector[float] scores  # by class
    cdef vector[float] part_scores
    cdef vector[Option] all_parts

    cdef int look_up(self, uint32_t key, uint32_t fallback, int answer) except -1 nogil
    cdef int choose(self, Analysis analysis, const Focus* focus, uint32_t key, uint32_t fallback,
                    int answer) except -1 nogil
    cdef int score(self, Analysis analysis, const Focus* focus, Options options) except -1 nogil
    cdef int score_all(self, Analysis analysis, const Focus* focus, int start,
                       float* scores) except -1 nogil
    cdef int best(self, Analysis analysis, const Focus* focus, Options options) except -1 nogil
    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil
    cdef float surprisal(self, Options options, int chosen) noexcept nogil
    cdef int recorded(self, Decisions decisions, Options options, int best) except -1 nogil


cdef inline Option option_for(int number) noexcept nogil:
    return Option(number, 1, 0)
