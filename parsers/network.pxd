from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.features cimport Features
from treeconv.parsers.keymap cimport KeyMap
from treeconv.parsers.state cimport Focus, State
from treeconv.parsers.workspace cimport Workspace


cdef struct Matrix:  # a place in Parameters; a row of biases follows its rows
    int start
    int rows
    int width


cdef class Parameters:
    cdef vector[float] weights, gradient, mean, square, transposed
    cdef vector[Matrix] matrices
    cdef vector[float] embeddings, embedding_squares
    cdef bint learning
    cdef float dropout, embedding_rate

    cdef Matrix add_matrix(self, int rows, int width) except *
    cdef int add_embeddings(self, int rows, int width) except -1
    cdef void apply(self, Matrix matrix, const float* inputs, int count, float* out) noexcept nogil
    cdef int learn(self, Matrix matrix, const float* inputs, int stride, int count,
                   const float* d_out, int d_stride, float* d_inputs) except -1 nogil
    cdef void learn_embedding(self, int start, int width, const float* gradient) noexcept nogil
    cdef void drop(self, float* values, int size, uint32_t salt) noexcept nogil
    cdef void step(self, float rate) noexcept nogil


cdef class Network:
    cdef readonly Parameters parameters
    cdef readonly int columns
    cdef readonly dict readouts
    cdef int size, hidden, layers, outputs
    cdef vector[int] inputs  # token columns
    cdef KeyMap vocabulary  # where each embedding ends
    cdef vector[Matrix] gates, recurrent  # by layer, and by layer and direction
    cdef Matrix projection

    cdef int read(self, Workspace work) except -1 nogil
    cdef int learn(self, Workspace work) except -1 nogil


cdef class Readout:
    cdef Parameters parameters
    cdef Features features
    cdef readonly int classes
    cdef int hidden, width, first, stride, table, mask
    cdef Matrix output
    cdef public float share

    cdef int embedding(self, Workspace work, int feature) noexcept nogil
    cdef int word_vector(self, Workspace work, int address) noexcept nogil
    cdef int score(self, Workspace work, const State* state, const Focus* focus,
                   float* out) except -1 nogil
    cdef int learn(self, Workspace work, const float* gradient) except -1 nogil
