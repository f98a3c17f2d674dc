cimport cython
from libcpp.vector cimport vector


@cython.final
cdef class RootLabelFilter:
    cdef vector[int] beneath_word, at_root  # by label: itself, or what stands in for it there

    cdef int fitted(self, int label, int head) noexcept nogil
