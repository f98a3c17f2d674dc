cimport cython

from treeconv.parsers.passes.tokenizer.pieces cimport Scanner


@cython.final
cdef class WholeTokens:
    cdef tuple kinds
    cdef object pattern, users_pattern

    cdef int mark(self, Scanner scanner) except -1
    cdef int mark_users_tokens(self, Scanner scanner) except -1
    cdef list matches(self, Scanner scanner)
