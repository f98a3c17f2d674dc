from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from treeconv.parsers.state cimport Focus, State
from treeconv.parsers.workspace cimport Workspace


cdef struct Lookup:
    uint16_t field
    uint16_t address
    uint64_t factor  # a random odd number, which sets this atom's hashes apart


cdef class Features:
    cdef readonly str text
    cdef readonly int count
    cdef readonly int columns  # bit set of the token columns in use
    cdef vector[int] steps  # pairs of step and earlier address
    cdef vector[Lookup] from_tokens, from_slots, from_values
    cdef vector[int] vectors  # addresses
    cdef vector[uint16_t] parts  # the atoms of each template, shortest templates first
    cdef int[6] sized  # how many templates have 0, 1, ... atoms

    cdef int extract(self, Workspace work, const State* state, const Focus* focus) except? -1 nogil
