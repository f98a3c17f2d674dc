from libc.stdint cimport uint32_t

from treeconv.trees.text cimport Text


cdef uint32_t folded_in_any_script(Text text, bint dotless_i) except? 0 nogil
cdef uint32_t shape_in_any_script(Text text) except? 0 nogil
cpdef str normalized_form(str word)
cdef bint needs_normalizing(Text word) except -1
