from treeconv.trees.text cimport Text


cdef bint is_marks(Text word) except? -1
cdef bint is_punctuation(Text tag, Text word) except? -1
