from libcpp.vector cimport vector


cdef extern from "treeconv/parsers/core/memory.h" namespace "treeconv" nogil:
    void* allocate_table(size_t)

    cdef cppclass LineAllocator[T]:
        pass


ctypedef vector[float, LineAllocator[float]] Aligned


cdef class Block:
    cdef char* data
    cdef size_t size


cdef const char* address_of(view) except NULL
