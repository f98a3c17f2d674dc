from libc.stdint cimport uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector


cdef struct ValueShares:  # of one feature, for MVDM; the number 0 stands for all rare ones
    unordered_map[uint32_t, int] numbers
    vector[int] of_rows
    vector[float] shares  # class by class: how many of each value's instances have that class


cdef struct Group:
    int rows
    vector[uint32_t] instances  # feature by feature
    vector[int] columns  # of the classes
    vector[int] ends  # the rows are sorted by class
    vector[float] numbers  # what the scorer knows about the rows
    vector[ValueShares] values


cdef class Exemplars:
    cdef readonly int columns
    cdef unordered_map[uint32_t, Group] groups
    cdef vector[float] weights  # by feature

    cdef int score(self, const uint32_t* features, vector[float]& overlap,
                   float* out) except -1 nogil
    cdef int compare(self, const uint32_t* features, Group* group,
                     vector[float]& overlap) except -1 nogil
    cdef void vote(self, Group* group, float* overlap, float* out) noexcept nogil
