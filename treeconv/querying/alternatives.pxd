cimport cython
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.querying.view cimport Field, View
from treeconv.trees.text cimport Pool, Text


@cython.final
cdef class Alternatives:
    cdef Pool pool
    cdef vector[Text] names
    cdef vector[Text] forms  # those of the names that may mean a word of a dependency tree
    cdef Text feature
    cdef tuple expressions
    cdef Alternatives marked  # those that are also tried on a node's other label, or None
    cdef unordered_map[string, bint] cache  # what the expressions have said
    cdef string key

    cdef bint fits(self, Text text) except -1
    cdef bint fits_label(self, View view, int at, bint basic) except -1
    cdef bint fits_field(self, View view, int at, Field field) except -1
