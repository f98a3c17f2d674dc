from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.text cimport Text


cdef class Sections:
    cdef dict fields  # for the `_meta` of the current document's sentences

    cdef int place(self, DependencyTree sentence) except -1


cdef bint is_comment(Text line, const char* key) noexcept
