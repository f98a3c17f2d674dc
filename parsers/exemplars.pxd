from libc.stdint cimport int32_t, uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.weights cimport Scorer
from treeconv.parsers.workspace cimport Workspace


cdef struct Values:  # of one feature, for MVDM; the number 0 stands for all rare ones
    unordered_map[uint32_t, int] numbers
    vector[int] of_rows
    vector[float] shares  # class by class: how many of each value's instances have that class


cdef struct Group:
    int rows
    vector[uint32_t] instances  # feature by feature
    vector[int] columns  # of the classes
    vector[int] ends  # the rows are sorted by class
    vector[float] numbers  # what the scorer knows about the rows
    vector[Values] values


cdef class Exemplars(Scorer):
    cdef unordered_map[uint32_t, Group] groups
    cdef vector[float] weights  # by feature

    cdef int compare(self, Workspace work, Group* group, int count) except -1 nogil
    cdef void vote(self, Group* group, float* overlap, int32_t* out) noexcept nogil
