from libc.stdint cimport uint32_t, uint64_t


cdef class Noise:
    cdef uint64_t state
    cdef uint32_t salt

    cdef double random(self) noexcept nogil
    cdef void draw_salt(self) noexcept nogil
