from treeconv.trees.text cimport Pool, Text


cdef Text confidence_field(Text fields) noexcept
cdef object confidence_in(Text fields)
cdef Text with_confidence(Pool* pool, Text fields, confidence) except *
