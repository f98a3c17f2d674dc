cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport State
from treeconv.parsers.features.source_features cimport SourceFeatures


cdef extern from "treeconv/parsers/features/extraction.h" namespace "treeconv" nogil:
    cdef struct Atom:
        int source, field, address
        uint64_t factor

    cdef struct Fields:
        const uint32_t* tokens
        const uint16_t* slots
        const uint32_t* values
        const int* words

    cdef cppclass Hasher:
        void plan(vector[Atom]&, vector[vector[int]]&, int) except +
        void fetch_from(const char*, uint32_t)
        size_t output_size()
        void run(Fields, uint32_t*)


cdef struct Link:  # an address that is one step from an earlier one
    int step
    int address


@cython.final
cdef class Features:
    cdef readonly str text
    cdef readonly int count
    cdef readonly int attributes  # the bit set of those that it reads of a token
    cdef vector[Link] links
    cdef vector[int] vectors  # addresses
    cdef Hasher hasher
    cdef SourceFeatures of_source
    # What `extract` has found:
    cdef vector[int] words  # by address
    cdef vector[uint32_t] values  # by template

    cdef int plan_source_atom(self, atom, uint64_t factor, dict pairs) except -1
    cdef void extract(self, Analysis analysis, const State* state,
                      const Focus* focus) noexcept nogil
