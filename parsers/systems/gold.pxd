from cpython.ref cimport PyObject
from libcpp.vector cimport vector


cdef class Gold:
    cdef int n
    cdef const int* head  # by word
    cdef const int* label
    cdef vector[int] dependents  # how many
    cdef vector[int] rightmost  # the last dependent, or 0
    cdef const int* extra  # further arcs, as head and dependent
    cdef int extra_count
    cdef const char* lacks_label  # by word, or NULL
    cdef PyObject* constraints  # if not NULL, each move that obeys them counts as correct

    cdef int set(self, int n, const int* heads, const int* labels) except -1 nogil
