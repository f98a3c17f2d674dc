"""The network's shape and weights, which all threads share.

Its readouts score the same decisions as linear models do, from the vectors of a few words
(Kiperwasser and Goldberg 2016). The two are trained apart and err differently, so their sum is
better than either. One projection gives each word's share of every readout's hidden layer.
"""

cimport cython
from libc.string cimport memcpy

from treeconv.parsers.core.kernels cimport affine
from treeconv.parsers.core.memory cimport address_of
from treeconv.parsers.core.state cimport MAX_LABEL
from treeconv.parsers.features.extraction cimport Features

from treeconv.parsers.features.language import attribute_bits, attribute_position

cdef enum:
    MAX_LAYERS = 4
    MAX_ROWS = 1 << 16


cdef int checked_size(int size) except -1:
    if not 0 < size <= MAX_SIZE or size % LANES:
        raise ValueError("impossible size of a layer")
    return size


@cython.final
cdef class Network:
    """The weights of the LSTM and its readouts.

    `table` is what `to_bytes` gave; without it, all are 0.
    """

    def __init__(self, spec, table=None):
        cdef LayerWeights layer
        cdef ReadoutWeights readout_weights
        cdef Features features
        cdef int row = 0, side
        self.spec, self.size, self.hidden = spec, checked_size(spec.size), checked_size(spec.hidden)
        if not (0 <= spec.layers <= MAX_LAYERS and spec.readouts):
            raise ValueError("impossible number of layers or readouts")
        self.inputs = [attribute_position(name) for name in spec.inputs]
        self.attributes = attribute_bits(*spec.inputs)
        self.add_embeddings(len(spec.vocabulary), self.size)
        for key in spec.vocabulary:
            row += 1
            self.vocabulary.set(key, row * self.size)
        for number in range(spec.layers):
            layer.inputs = self.add_matrix(
                DIRECTIONS * self.hidden if number else self.size, DIRECTIONS * GATES * self.hidden
            )
            for side in range(DIRECTIONS):
                layer.recurrent[side] = self.add_matrix(self.hidden, GATES * self.hidden)
            self.layers.push_back(layer)
        for readout in spec.readouts:
            rows, columns, features = readout.rows, readout.columns, Features(readout.templates)
            if not (0 < columns <= MAX_LABEL and 0 < rows <= MAX_ROWS) or rows & (rows - 1):
                raise ValueError("impossible shape of a readout")
            readout_weights.table = self.add_embeddings(rows, checked_size(readout.hidden))
            readout_weights.output = self.add_matrix(readout.hidden, (columns + LANES - 1) & -LANES)
            readout_weights.first = self.outputs
            self.readouts.push_back(readout_weights)
            self.outputs += readout.hidden * features.vectors.size()
            self.attributes |= features.attributes
        self.projection = self.add_matrix(DIRECTIONS * self.hidden, self.outputs)
        if table is not None:
            self.load(table)

    cdef Matrix add_matrix(self, int rows, int width) except *:
        self.matrices.push_back(Matrix(self.matrices.size(), self.weights.size(), rows, width))
        self.weights.resize(self.weights.size() + (rows + 1) * width)
        return self.matrices.back()

    cdef int add_embeddings(self, int rows, int width) except -1:
        self.embeddings.resize(self.embeddings.size() + <size_t>rows * width)
        return self.embeddings.size() - rows * width

    def to_bytes(self):
        return (
            (<char*>self.weights.data())[:sizeof(float) * self.weights.size()]
            + (<char*>self.embeddings.data())[:sizeof(float) * self.embeddings.size()]
        )

    def load(self, table):
        cdef size_t dense = sizeof(float) * self.weights.size()
        cdef Matrix matrix
        table = memoryview(table)
        if table.nbytes != dense + sizeof(float) * self.embeddings.size():
            raise ValueError("the network's weights have the wrong size")
        memcpy(self.weights.data(), address_of(table), dense)
        memcpy(self.embeddings.data(), address_of(table) + dense, table.nbytes - dense)
        self.rounded.resize(self.matrices.size() if self.spec.rounded else 0)
        for i in range(self.rounded.size()):
            matrix = self.matrices[i]
            self.rounded[i].set(&self.weights[matrix.start], matrix.rows, matrix.width)
        self.in_bytes.resize(self.matrices.size() if self.spec.in_bytes else 0)
        for i in range(self.in_bytes.size()):
            matrix = self.matrices[i]
            self.in_bytes[i].set(&self.weights[matrix.start], matrix.rows, matrix.width)

    cdef void apply(self, Matrix matrix, const float* inputs, int count, float* out) noexcept nogil:
        """Multiply `count` rows of inputs by the matrix, and add its biases."""
        affine(inputs, count, matrix.rows, &self.weights[matrix.start], matrix.width, out)
