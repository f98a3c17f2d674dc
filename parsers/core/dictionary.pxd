cimport cython
from libc.stdint cimport uint32_t


@cython.final
cdef class Dictionary:
    cdef object owner
    cdef const char* entries
    cdef uint32_t mask

    cdef void prefetch(self, uint32_t key) noexcept nogil
    cdef uint32_t get(self, uint32_t key) noexcept nogil
