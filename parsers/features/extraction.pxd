from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport State
from treeconv.parsers.core.tokens cimport Token


cdef struct Lookup:
    uint16_t field
    uint16_t address
    uint64_t factor  # a random odd number, which sets this atom's hashes apart


cdef class Features:
    cdef readonly str text
    cdef readonly int count
    cdef readonly int attributes  # the bit set of those that it reads of a token
    cdef vector[int] steps  # pairs of step and earlier address
    cdef vector[Lookup] from_tokens, from_slots, from_values
    cdef vector[int] vectors  # addresses
    cdef vector[uint16_t] parts  # the atoms of each template, shortest templates first
    cdef int[6] sized  # how many templates have 0, 1, ... atoms
    cdef vector[uint32_t] atoms
    # What `extract` has found:
    cdef vector[int] words  # by address
    cdef vector[uint32_t] values  # by template

    cdef void extract(self, const Token* tokens, const State* state,
                      const Focus* focus) noexcept nogil
