from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.memory cimport Aligned
from treeconv.parsers.scorers.recurrent.network cimport DIRECTIONS, Matrix, Network

cdef cppclass Layer:  # word by word, the root first, and within a word by direction
    Aligned gates
    Aligned cells
    Aligned outputs


cdef class Lstm:
    cdef readonly Network network
    cdef int n  # words, with the root
    cdef long serial  # of the analysis that was read last
    cdef Aligned embedded, vectors, zeros, squashed
    cdef vector[Layer] layers
    cdef vector[uint32_t] keys  # of each word's inputs
    cdef vector[const float*] rows  # their embeddings

    cdef int read(self, Analysis analysis) except -1 nogil
    cdef int embed(self, Analysis analysis) except -1 nogil
    cdef int run_layer(self, int number, const float* inputs) except -1 nogil
    cdef const float* passed_on(self, int number) except NULL nogil
    cdef int apply(self, Matrix matrix, const float* inputs, float bound,
                   float* out) except -1 nogil
    cdef int recur(self, Matrix matrix, const float* previous, float* gates) except -1 nogil


cdef inline int place(int n, int step, int side) noexcept nogil:
    """Return the index within a layer of one direction's state at a time step."""
    return DIRECTIONS * (n - 1 - step if side else step) + side
