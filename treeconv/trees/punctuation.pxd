from treeconv.trees.text cimport Text


cdef bint is_marks(Text word) noexcept
cdef bint is_punctuation(Text tag, Text word) noexcept
