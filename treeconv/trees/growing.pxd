"""Ways to grow a container that raise MemoryError.

Cython declares `assign(n, value)`, assignment and a map's `[]` as if they could not fail, so
running out of memory in one of those would abort the process.
"""

from libc.stdint cimport int64_t
from libcpp.unordered_map cimport unordered_map


cdef extern from "treeconv/trees/growing.h" namespace "treeconv" nogil:
    void fill(...) except +  # vector, size, value
    void grow_to(...) except +  # vector, least size
    void copy_to(...) except +  # target, source
    V* entry[K, V](unordered_map[K, V]&, int64_t) except +
