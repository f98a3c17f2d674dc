cimport cython


@cython.final
cdef class TokenCutter:
    cdef dict rules, by_characters
    cdef set beginnings, endings, split_by_tag

    cdef list parts_of(self, str form, str tag)
    cdef bint depends_on_tag(self, str form) except -1
