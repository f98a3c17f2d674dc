from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t

from treeconv.parsers.workspace cimport Workspace


cdef enum:
    SCALE = 1024  # scores are whole numbers: this many times the sum of the weights


cdef inline int padded(int columns) noexcept nogil:
    return (columns + 7) & ~7


cdef class Scorer:
    cdef readonly int columns

    cdef int score(self, Workspace work, int count, int first, int width,
                   int32_t* out) except -1 nogil


cdef class Table(Scorer):
    cdef readonly int bits
    cdef size_t size
    cdef uint32_t mask


cdef class Weights(Table):
    cdef int8_t* table
    cdef readonly int step


cdef struct Cell:
    float weight
    float timed  # the sum of each change times its time, for the average
    float squares


cdef class Learner(Table):
    cdef int16_t* table
    cdef Cell* cells
    cdef bint adaptive
    cdef readonly bint logistic
    cdef float rate, time
    cdef int margin

    cdef void update(self, const uint32_t* features, int count, int column,
                     float gradient) noexcept nogil
