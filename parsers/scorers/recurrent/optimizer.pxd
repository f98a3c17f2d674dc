from libcpp.vector cimport vector

from treeconv.parsers.core.memory cimport Aligned
from treeconv.parsers.scorers.recurrent.network cimport Matrix, Network


cdef class Optimizer:
    cdef readonly Network network
    cdef Aligned gradient, mean, square, transposed  # laid out like the network's weights
    cdef vector[float] embedding_squares
    cdef float embedding_rate

    cdef void learn(self, Matrix matrix, const float* inputs, int stride, int count,
                    const float* d_out, int d_stride, float* d_inputs) noexcept nogil
    cdef void learn_embedding(self, int start, int width, const float* gradient) noexcept nogil
    cdef void step(self, float rate) noexcept nogil
