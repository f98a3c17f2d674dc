"""A small bidirectional LSTM that reads the whole sentence, and readouts that vote with it.

A readout scores the same decision as a linear model does, from the vectors of a few words
(Kiperwasser and Goldberg 2016). The two are trained apart and err differently, so their sum is
better than either. Each word's share of every readout is computed once for the sentence.
"""

cimport cython
from libc.math cimport sqrtf
from libc.string cimport memcpy, memset
from libcpp.unordered_map cimport unordered_map

from treeconv.parsers.dense cimport (
    adam_step,
    add_to,
    drop_out,
    lstm_gradient,
    lstm_step,
    multiply,
    rectify,
)
from treeconv.parsers.lexicon cimport Example, Lexicon
from treeconv.parsers.state cimport FORM, LEMMA, NONE, mix
from treeconv.trees.growing cimport entry, fill

from treeconv.parsers.templates import COLUMNS

cdef enum:
    MAX_SIZE = 512


@cython.final
cdef class Parameters:
    """Dense matrices, which learn by Adam, and embeddings, which learn by AdaGrad at once."""

    cdef Matrix add_matrix(self, int rows, int width) except *:
        self.matrices.push_back(Matrix(self.weights.size(), rows, width))
        self.weights.resize(self.weights.size() + (rows + 1) * width)
        return self.matrices.back()

    cdef int add_embeddings(self, int rows, int width) except -1:
        self.embeddings.resize(self.embeddings.size() + <size_t>rows * width)
        return self.embeddings.size() - rows * width

    def start_learning(self, Workspace work not None, float dropout, float embedding_rate):
        cdef Matrix matrix
        cdef size_t i
        self.learning, self.dropout, self.embedding_rate = True, dropout, embedding_rate
        for matrix in self.matrices:
            for i in range(matrix.start, matrix.start + matrix.rows * matrix.width):
                self.weights[i] = (2 * work.random() - 1) * sqrtf(2.0 / matrix.rows)
        for i in range(self.embeddings.size()):
            self.embeddings[i] = (2 * work.random() - 1) * 0.05
        self.gradient.resize(self.weights.size())
        self.mean.resize(self.weights.size())
        self.square.resize(self.weights.size())
        self.transposed.resize(self.weights.size())
        self.embedding_squares.resize(self.embeddings.size() // 16)
        self.step(0)

    def to_bytes(self):
        return (
            (<char*>self.weights.data())[:4 * self.weights.size()]
            + (<char*>self.embeddings.data())[:4 * self.embeddings.size()]
        )

    def load(self, bytes data not None):
        cdef size_t dense = 4 * self.weights.size()
        if len(data) != dense + 4 * self.embeddings.size():
            raise ValueError("the network's weights have the wrong size")
        memcpy(self.weights.data(), <char*>data, dense)
        memcpy(self.embeddings.data(), <char*>data + dense, len(data) - dense)

    cdef void apply(self, Matrix matrix, const float* inputs, int count, float* out) noexcept nogil:
        cdef const float* weights = &self.weights[matrix.start]
        cdef int i, width = matrix.width
        for i in range(count):
            memcpy(out + i * width, weights + matrix.rows * width, 4 * width)
        multiply(inputs, matrix.rows, 1, count, matrix.rows, weights, width, width, out, width)

    cdef int learn(self, Matrix matrix, const float* inputs, int stride, int count,
                   const float* d_out, int d_stride, float* d_inputs) except -1 nogil:
        """Add to the matrix's gradient and to `d_inputs`. That is NULL for a recurrent matrix,
        whose biases are not used.
        """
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
        for i in range(0, width, 4):  # a sample of the row is enough
            square += gradient[i] * gradient[i]
        cdef float* total = &self.embedding_squares[start // 16]
        total[0] = total[0] * <float>0.999 + square * 4 / width
        cdef float rate = self.embedding_rate / sqrtf(total[0] + 1e-4)
        multiply(&rate, 0, 0, 1, 1, gradient, width, width, &self.embeddings[start], width)

    cdef void drop(self, float* values, int size, uint32_t salt) noexcept nogil:
        cdef float scale
        if self.learning:
            scale = 1 / (1 - self.dropout)
            drop_out(values, size, salt, <uint32_t>(65536 * self.dropout), scale)

    cdef void step(self, float rate) noexcept nogil:
        cdef Matrix matrix
        cdef int i, j, k
        cdef float* source
        cdef float* target
        adam_step(
            self.weights.data(), self.gradient.data(), self.mean.data(), self.square.data(),
            <int>self.weights.size(), rate, <float>(1 - 0.03 * rate),
        )
        for matrix in self.matrices:
            source, target = &self.weights[matrix.start], &self.transposed[matrix.start]
            for k in range(0, matrix.rows, 16):
                for j in range(matrix.width):
                    for i in range(k, k + 16):
                        target[j * matrix.rows + i] = source[i * matrix.width + j]


cdef inline int checked_size(int size) except -1:
    if not 0 < size <= MAX_SIZE or size % 16:
        raise ValueError("impossible size of a layer")
    return size


@cython.final
cdef class Network:
    """`vocabulary` lists the values of the `inputs` columns that have an embedding, as `count`
    keys them. `readouts` maps names to the arguments of a Readout.
    """

    def __init__(self, inputs, vocabulary, int size, int hidden, int layers, dict readouts):
        cdef Readout readout
        self.parameters = Parameters()
        self.size, self.hidden, self.layers = checked_size(size), checked_size(hidden), layers
        if not 1 <= layers <= 4:
            raise ValueError("impossible number of layers")
        self.inputs = [COLUMNS.index(name) for name in inputs]
        self.parameters.add_embeddings(len(vocabulary), size)
        for row, key in enumerate(vocabulary):
            self.vocabulary.set(key, (row + 1) * size)
        for layer in range(layers):
            self.gates.push_back(
                self.parameters.add_matrix(2 * hidden if layer else size, 8 * hidden)
            )
            for _ in range(2):
                self.recurrent.push_back(self.parameters.add_matrix(hidden, 4 * hidden))
        self.columns = sum({1 << COLUMNS.index(name) for name in inputs})
        self.readouts = {key: Readout(self.parameters, *readouts[key]) for key in sorted(readouts)}
        for readout in self.readouts.values():
            readout.first = self.outputs
            self.outputs += readout.hidden * readout.features.vectors.size()
            self.columns |= readout.features.columns
        for readout in self.readouts.values():
            readout.stride = self.outputs
        self.projection = self.parameters.add_matrix(2 * hidden, self.outputs)

    def count(self, list examples, Lexicon lexicon not None, Workspace work not None):
        """How often each input value occurs."""
        cdef unordered_map[uint32_t, int] counts
        cdef Example example
        cdef int word, column
        for example in examples:
            example.load(work, lexicon, self.columns, 0)
            for word in range(work.n + 1):
                for column in self.inputs:
                    entry(counts, mix(work.tokens[word].column[column], column))[0] += 1
        return dict(counts)

    # Layout of `work.layers`: the input, then for each layer its gates, cells and two copies of its
    # output, the second with dropout. The root is read as the first word.

    cdef int read(self, Workspace work) except -1 nogil:
        """Fill `work.vectors` from the tokens."""
        cdef int n = work.n + 1, h = self.hidden, word, column, layer, side, i, before
        cdef float[MAX_SIZE] zeros
        cdef float[4 * MAX_SIZE] squashed
        cdef float* gates
        cdef float* cells
        cdef float* out
        cdef Matrix matrix
        work.layers.resize(n * (self.size + 14 * h * self.layers))
        work.vectors.resize(n * self.outputs)
        work.embedded.clear()
        cdef float* inputs = work.layers.data()
        memset(inputs, 0, 4 * n * self.size)
        memset(zeros, 0, 4 * h)
        for word in range(n):
            for column in self.inputs:
                i = self.vocabulary.get(mix(work.tokens[word].column[column], column))
                i -= self.size
                if i < 0 or (
                    self.parameters.learning
                    and work.random() < (0.25 if column == FORM or column == LEMMA else 0.1)
                ):
                    continue
                add_to(inputs + word * self.size, &self.parameters.embeddings[i], self.size)
                work.embedded.push_back(word)
                work.embedded.push_back(i)
        self.parameters.drop(inputs, n * self.size, work.dropout_salt)
        gates = inputs + n * self.size
        for layer in range(self.layers):
            cells, out = gates + 8 * h * n, gates + 10 * h * n
            self.parameters.apply(self.gates[layer], inputs, n, gates)
            for side in range(2):
                matrix, before = self.recurrent[2 * layer + side], NONE
                for i in range(n):
                    word = 2 * (n - 1 - i if side else i) + side  # in units of one direction
                    if i:
                        multiply(
                            out + before * h, 0, 1, 1, h, &self.parameters.weights[matrix.start],
                            4 * h, 4 * h, gates + word * 4 * h, 0,
                        )
                    lstm_step(
                        gates + word * 4 * h, &squashed[0], cells + before * h if i else &zeros[0],
                        cells + word * h, out + word * h, h,
                    )
                    before = word
            inputs = out + 2 * h * n
            memcpy(inputs, out, 8 * h * n)
            self.parameters.drop(inputs, 2 * h * n, mix(work.dropout_salt, layer + 1))
            gates += 14 * h * n
        self.parameters.apply(self.projection, inputs, n, work.vectors.data())
        if self.parameters.learning:
            fill(work.d_vectors, n * self.outputs, 0)

    cdef int learn(self, Workspace work) except -1 nogil:
        """Pass the readouts' gradients back through the sentence."""
        cdef int n = work.n + 1, h = self.hidden, word, layer, side, i, before, size
        cdef float[MAX_SIZE] zeros, carried
        cdef float* gates = work.layers.data() + n * (self.size + 14 * h * self.layers)
        cdef float* cells
        cdef float* out
        cdef float* d
        cdef Matrix matrix
        fill(work.numbers, n * (8 * h + max(2 * h, self.size)), 0)
        cdef float* d_gates = work.numbers.data()
        cdef float* d_out = d_gates + 8 * h * n
        memset(zeros, 0, 4 * h)
        self.parameters.learn(
            self.projection, gates - 2 * h * n, 2 * h, n, work.d_vectors.data(), self.outputs, d_out
        )
        for layer in range(self.layers - 1, -1, -1):
            gates -= 14 * h * n
            cells, out = gates + 8 * h * n, gates + 10 * h * n
            self.parameters.drop(d_out, 2 * h * n, mix(work.dropout_salt, layer + 1))
            for side in range(2):
                matrix = self.recurrent[2 * layer + side]
                memset(carried, 0, 4 * h)
                for i in range(n - 1, -1, -1):
                    word = 2 * (n - 1 - i if side else i) + side
                    before, d = word + (2 if side else -2), d_gates + word * 4 * h
                    lstm_gradient(
                        gates + word * 4 * h, cells + before * h if i else &zeros[0],
                        cells + word * h, d_out + word * h, &carried[0], d, d + h, d + 2 * h,
                        d + 3 * h, h,
                    )
                    if i:
                        multiply(
                            d, 0, 1, 1, 4 * h, &self.parameters.transposed[matrix.start], h, h,
                            d_out + before * h, 0,
                        )
                self.parameters.learn(
                    matrix, out + (3 * h if side else 0), 2 * h, n - 1,
                    d_gates + (4 * h if side else 8 * h), 8 * h, NULL,
                )
            size = self.gates[layer].rows
            memset(d_out, 0, 4 * n * size)
            self.parameters.learn(
                self.gates[layer], gates - n * size, size, n, d_gates, 8 * h, d_out
            )
        self.parameters.drop(d_out, n * self.size, work.dropout_salt)
        for i in range(work.embedded.size() // 2):
            self.parameters.learn_embedding(
                work.embedded[2 * i + 1], self.size, d_out + work.embedded[2 * i] * self.size
            )


@cython.final
cdef class Readout:
    """One hidden layer over the vectors and hashed features that `templates` name.

    The features share `rows` embeddings. `share` is the weight of its scores beside those of the
    linear model.
    """

    def __init__(self, Parameters parameters not None, str templates, int classes, int hidden,
                 int rows):
        if not (0 < classes < 1 << 15 and 0 < rows <= 1 << 16) or rows & (rows - 1):
            raise ValueError("impossible shape of a readout")
        self.mask = rows - 1
        self.parameters, self.features = parameters, Features(templates)
        self.classes, self.hidden, self.width = classes, checked_size(hidden), (classes + 15) & ~15
        self.table = parameters.add_embeddings(rows, hidden)
        self.output = parameters.add_matrix(hidden, self.width)
        self.share = 1

    cdef int embedding(self, Workspace work, int feature) noexcept nogil:
        return self.table + (work.features[feature] & self.mask) * self.hidden

    cdef int word_vector(self, Workspace work, int address) noexcept nogil:
        return work.addressed[address] * self.stride + self.first + address * self.hidden

    cdef int score(self, Workspace work, const State* state, const Focus* focus,
                   float* out) except -1 nogil:
        """Write `width` scores."""
        cdef int i, count = self.features.extract(work, state, focus), size = self.hidden
        work.hidden.resize(2 * MAX_SIZE)
        cdef float* hidden = <float*>memset(work.hidden.data(), 0, 4 * size)
        for i in range(count):
            add_to(hidden, &self.parameters.embeddings[self.embedding(work, i)], size)
        for i in range(self.features.vectors.size()):
            if work.addressed[i] != NONE:
                add_to(hidden, &work.vectors[self.word_vector(work, i)], size)
        rectify(hidden, size)
        self.parameters.apply(self.output, hidden, 1, out)

    cdef int learn(self, Workspace work, const float* gradient) except -1 nogil:
        """From the gradient of the scores that were written last."""
        cdef int i, size = self.hidden
        cdef float* hidden = work.hidden.data()
        cdef float* d_hidden = <float*>memset(hidden + size, 0, 4 * size)
        self.parameters.learn(self.output, hidden, size, 1, gradient, self.width, d_hidden)
        for i in range(size):
            d_hidden[i] *= hidden[i] > 0
        for i in range(self.features.count):
            self.parameters.learn_embedding(self.embedding(work, i), size, d_hidden)
        for i in range(self.features.vectors.size()):
            if work.addressed[i] != NONE:
                add_to(&work.d_vectors[self.word_vector(work, i)], d_hidden, size)
