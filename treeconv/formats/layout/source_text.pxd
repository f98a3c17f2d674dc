cimport cython
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from treeconv.trees.sentence cimport Sentence


cdef enum:
    END_OF_LINE = -1  # as a column


cdef struct Position:
    int line  # from 1; 0 stands for the start of the file, and -1 for its end
    int column  # in bytes, not counting a byte-order mark


@cython.final
cdef class Chunk:
    cdef bytes text
    cdef int first_line, line_count
    cdef vector[int] line_starts  # listed when they are first needed

    cdef Py_ssize_t offset(self, Position position) except -1


@cython.final
cdef class SourceText:
    cdef readonly object file
    cdef Position previous_end, start, end, next_start
    cdef tuple chunks
    cdef tuple parts  # for an unpickled sentence, in place of the chunks
    cdef bint follows_broken, precedes_broken  # a broken sentence stands in the text beside it
    # The sentence as it was read.
    cdef uint64_t fingerprint
    cdef str id
    cdef dict meta
    cdef object document

    cdef bytes between(self, Position start, Position end)
    cdef bytes before(self)
    cdef bytes text(self)
    cdef bytes after(self)
    cpdef note_state(self, Sentence sentence)
    cpdef bint is_unchanged(self, Sentence sentence) except -1
