from libc.stdint cimport int16_t, uint32_t

from treeconv.parsers.core.memory cimport Block
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.scorers.linear.weights cimport Linear


cdef struct Cell:
    float weight
    float timed  # the sum of each change times its time, for the average
    float squares


cdef class Learner(Linear):
    cdef Block rounded_block, cell_block
    cdef int16_t* table
    cdef Cell* cells
    cdef bint adaptive, logistic
    cdef float rate, time
    cdef int margin
    cdef int least_step  # of the finished table
    cdef bint has_dense_rows  # see LinearSpec
    cdef RandomState random_state
    cdef uint32_t dropout  # the share of features to drop, of 2**32
    cdef int kept  # how many of the extracted features were not

    cdef void update(self, int column, float gradient) noexcept nogil


cdef inline bint is_negligible(float gradient) noexcept nogil:
    return -0.02 < gradient < 0.02
