from libc.stdint cimport uint32_t

from treeconv.trees.text cimport Text


cdef uint32_t folded_in_any_script(Text text) except? 0 nogil
cdef uint32_t shape_in_any_script(Text text) except? 0 nogil
cpdef str composed(str word)
cdef bint may_compose(Text word) except -1
