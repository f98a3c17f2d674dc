cdef class Copy(list):
    cdef str instead


cpdef Copy guarded(items, str instead)
