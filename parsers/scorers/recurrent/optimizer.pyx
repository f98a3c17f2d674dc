"""Change a network's weights: the matrices by Adam, and the embeddings by AdaGrad at once."""

cimport cython
from libc.math cimport sqrtf

from treeconv.parsers.core.kernels cimport adam_step, add_to, multiply
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.scorers.recurrent.network cimport LANES

cdef double EMBEDDING_RANGE = 0.05  # at the start
cdef double WEIGHT_DECAY = 0.03
cdef float SQUARES_DECAY = 0.999
cdef enum:
    SAMPLED = 4  # every such value of an embedding's gradient is enough to know its size


@cython.final
cdef class Optimizer:
    """Holds the gradients and the optimizer's state.

    It begins by giving the network random weights.
    """

    def __init__(
        self, Network network not None, RandomState random_state not None, float embedding_rate
    ):
        cdef Matrix matrix
        cdef size_t i, size = network.weights.size()
        self.network, self.embedding_rate = network, embedding_rate
        for matrix in network.matrices:
            for i in range(matrix.start, matrix.start + matrix.rows * matrix.width):
                network.weights[i] = (2 * random_state.random() - 1) * sqrtf(2.0 / matrix.rows)
        for i in range(network.embeddings.size()):
            network.embeddings[i] = (2 * random_state.random() - 1) * EMBEDDING_RANGE
        self.gradient.resize(size)
        self.mean.resize(size)
        self.square.resize(size)
        self.transposed.resize(size)
        self.embedding_squares.resize(network.embeddings.size() // LANES)
        self.step(0)

    def start_from(self, Network old not None, float squares):
        """Take the weights of a network that has the same shape, but fewer words or columns.

        The new ones begin at 0. The others' embeddings count as having seen gradients whose squares
        sum to `squares`.
        """
        cdef Network new = self.network
        cdef Matrix source, target
        cdef size_t i, known = len(old.spec.vocabulary) * old.size
        cdef size_t added = len(new.spec.vocabulary) * new.size - known
        cdef int row, column
        if old.matrices.size() != new.matrices.size() or (
            old.embeddings.size() + added != new.embeddings.size()
        ):
            raise ValueError("the networks have different shapes")
        for i in range(new.matrices.size()):
            source, target = old.matrices[i], new.matrices[i]
            for row in range(min(source.rows, target.rows) + 1):
                for column in range(target.width):
                    new.weights[target.start + row * target.width + column] = (
                        old.weights[source.start + row * source.width + column]
                        if column < source.width else 0
                    )
        for i in range(new.embeddings.size()):
            new.embeddings[i] = 0
            if not known <= i < known + added:
                new.embeddings[i] = old.embeddings[i if i < known else i - added]
                self.embedding_squares[i // LANES] = squares
        self.step(0)

    cdef void learn(self, Matrix matrix, const float* inputs, int stride, int count,
                    const float* d_out, int d_stride, float* d_inputs) noexcept nogil:
        """Add to the matrix's gradient and to `d_inputs`. That is NULL for a recurrent matrix."""
        cdef float* gradient = &self.gradient[matrix.start]
        cdef int i, rows = matrix.rows, width = matrix.width
        multiply(inputs, 1, stride, rows, count, d_out, d_stride, width, gradient, width)
        if d_inputs:
            for i in range(count):
                add_to(gradient + rows * width, d_out + i * d_stride, width)
            multiply(
                d_out, d_stride, 1, count, width, &self.transposed[matrix.start], rows, rows,
                d_inputs, rows,
            )

    cdef void learn_embedding(self, int start, int width, const float* gradient) noexcept nogil:
        cdef float square = 0
        cdef int i
        for i in range(width // SAMPLED):
            square += gradient[SAMPLED * i] * gradient[SAMPLED * i]
        cdef float* total = &self.embedding_squares[start // LANES]
        total[0] = total[0] * SQUARES_DECAY + square * SAMPLED / width
        cdef float rate = self.embedding_rate / sqrtf(total[0] + 1e-4)
        multiply(&rate, 0, 0, 1, 1, gradient, width, width, &self.network.embeddings[start], width)

    cdef void step(self, float rate) noexcept nogil:
        """Follow the matrices' gradient, and clear it."""
        cdef Matrix matrix
        cdef int i, j, block
        cdef float* source
        cdef float* target
        adam_step(
            self.network.weights.data(), self.gradient.data(), self.mean.data(), self.square.data(),
            <int>self.gradient.size(), rate, <float>(1 - WEIGHT_DECAY * rate),
        )
        for matrix in self.network.matrices:
            source, target = &self.network.weights[matrix.start], &self.transposed[matrix.start]
            for block in range(matrix.rows // LANES):
                for j in range(matrix.width):
                    for i in range(block * LANES, (block + 1) * LANES):
                        target[j * matrix.rows + i] = source[i * matrix.width + j]
