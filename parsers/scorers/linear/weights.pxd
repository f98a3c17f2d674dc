from libc.stdint cimport uint32_t

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport State
from treeconv.parsers.features.extraction cimport Features
from treeconv.parsers.scorers.base cimport Decision, Scorer


cdef enum:
    LARGEST_STEP = 1023


cdef class Linear(Scorer):
    cdef readonly Features features
    cdef readonly int bits
    cdef readonly size_t size  # of the table, in weights
    cdef uint32_t mask

    cdef void extract(self, Analysis analysis, const State* state,
                      const Focus* focus) noexcept nogil
    cdef void sum_options(self, Analysis analysis, const Decision* decision, int extracted,
                          float* out) noexcept nogil
    cdef void sum(self, int first, int width, float* out) noexcept nogil
