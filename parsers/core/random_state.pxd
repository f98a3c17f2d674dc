from libc.stdint cimport uint32_t, uint64_t


cdef class RandomState:
    cdef uint64_t state
    cdef uint32_t dropout_seed

    cdef double random(self) noexcept nogil
    cdef void draw_dropout_seed(self) noexcept nogil
