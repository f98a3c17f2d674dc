cimport cython
from libcpp.vector cimport vector

from treeconv.trees.text cimport Buffer, Text


cpdef enum Base:  # what a rule edits
    AS_WRITTEN
    LOWERED
    CAPITALIZED
    NOTHING


cdef struct Edit:
    int base
    Text old_start
    Text new_start
    Text old_end
    Text new_end
    bint undoubles


@cython.final
cdef class EditRules:
    cdef bytes table
    cdef bint dotless_i  # whether that is the lower case of I
    cdef vector[Edit] each
    cdef Text[4] bases  # of the current word
    cdef Buffer lowered, capitalized, out

    cdef int take(self, Text word) except -1 nogil
    cdef bint fits(self, int number) noexcept nogil
    cdef Text stem(self, int number) noexcept nogil
    cdef int apply(self, int number) except -1 nogil
