from libcpp.vector cimport vector


cdef class Decisions:
    cdef readonly vector[float] margins
    cdef readonly double log_probability
    cdef int overruled

    cdef bint overrules(self, float log_probability, float margin) except -1 nogil
