from libc.stdint cimport int16_t, int32_t, uint32_t

from treeconv.parsers.workspace cimport Workspace


cdef inline int padded(int columns) noexcept nogil:
    return (columns + 7) & ~7


cdef class Scorer:
    cdef readonly int columns
    cdef readonly double scale  # a score is this many times the weights' sum

    cdef void score(self, Workspace work, int count, int first, int width,
                    int32_t* out) noexcept nogil


cdef class Weights(Scorer):
    cdef int16_t* table
    cdef readonly int bits
    cdef size_t size
    cdef uint32_t mask


cdef struct Cell:
    float weight
    float timed  # the sum of each change times its time, for the average
    float squares


cdef class Learner:
    cdef readonly Weights weights
    cdef Cell* cells
    cdef bint adaptive
    cdef readonly bint logistic
    cdef float rate, time
    cdef int margin

    cdef void update(self, const uint32_t* features, int count, int column,
                     float gradient) noexcept nogil
