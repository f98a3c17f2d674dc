cdef class Block:
    cdef char* data
    cdef size_t size


cdef const char* address_of(view) except NULL
