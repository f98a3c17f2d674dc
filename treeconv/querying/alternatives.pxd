cimport cython
from libcpp.vector cimport vector

from treeconv.querying.view cimport Field, View
from treeconv.trees.text cimport Pool, Text


cdef enum:
    LONGEST_CACHED = 30  # bytes


cdef struct CachedResult:
    char text[LONGEST_CACHED]
    unsigned char size  # of the text plus 1, or 0 if the entry is free
    unsigned char fits


@cython.final
cdef class Alternatives:
    cdef Pool pool
    cdef vector[Text] names
    cdef vector[Text] forms  # those of the names that may mean a word of a dependency tree
    cdef Text feature
    cdef tuple expressions
    cdef Alternatives marked  # those that are also tried on a node's other label, or None
    cdef vector[CachedResult] cache  # what the expressions have said, by a hash of the text
    cdef size_t misses  # since the cache last grew

    cdef bint fits(self, Text text) except -1
    cdef bint fits_expression(self, Text text) except -1
    cdef bint fits_label(self, View view, int at, bint basic) except -1
    cdef bint fits_field(self, View view, int at, Field field) except -1
