"""Train the LSTM and its readouts: dropout in the forward pass, and backpropagation."""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.kernels cimport add_to, drop_out, lstm_gradient, multiply
from treeconv.parsers.scorers.recurrent.lstm cimport Layer, place
from treeconv.parsers.scorers.recurrent.network cimport DIRECTIONS, GATES, Matrix, input_key
from treeconv.parsers.scorers.recurrent.readout cimport embedding_of, share_of
from treeconv.trees.growing cimport fill

from treeconv.parsers.features.language import attribute_bits

cdef double WORD_DROPOUT = 0.25  # of a form's or a lemma's whole embedding
cdef double ATTRIBUTE_DROPOUT = 0.1
cdef enum:
    INPUT_LAYER = -1


@cython.final
cdef class LearningLstm(Lstm):
    """A bidirectional LSTM that can be trained."""

    def __init__(
        self, Optimizer optimizer not None, RandomState random_state not None, float dropout
    ):
        super().__init__(optimizer.network)
        self.optimizer, self.random_state, self.dropout = optimizer, random_state, dropout
        self.words = attribute_bits("w", "le")
        self.dropped.resize(self.layers.size())
        self.carried.resize(self.network.hidden)

    cdef void drop(self, float* values, int size, int layer) noexcept nogil:
        cdef uint32_t dropout_seed = self.random_state.dropout_seed
        cdef float scale = 1 / (1 - self.dropout)
        if layer != INPUT_LAYER:
            dropout_seed = mix(dropout_seed, layer + 1)
        drop_out(values, size, dropout_seed, <uint32_t>((1 << 16) * self.dropout), scale)

    cdef int embed(self, Analysis analysis) except -1 nogil:
        cdef int word, attribute, end, size = self.network.size
        cdef double dropout
        cdef bint is_word
        self.used.clear()
        fill(self.embedded, self.n * size, 0)
        for word in range(self.n):
            for attribute in self.network.inputs:
                end = self.network.vocabulary.get(input_key(analysis, word, attribute))
                is_word = <uint64_t>self.words >> attribute & 1
                dropout = WORD_DROPOUT if is_word else ATTRIBUTE_DROPOUT
                if end and self.random_state.random() >= dropout:
                    add_to(&self.embedded[word * size], &self.network.embeddings[end - size], size)
                    self.used.push_back(Embedded(word, end - size))
        self.drop(self.embedded.data(), self.n * size, INPUT_LAYER)
        fill(self.d_vectors, self.n * self.network.outputs, 0)

    cdef const float* passed_on(self, int number) except NULL nogil:
        cdef int size = self.n * DIRECTIONS * self.network.hidden
        cdef const float* outputs = self.layers[number].outputs.data()
        self.dropped[number].assign(outputs, outputs + size)
        self.drop(self.dropped[number].data(), size, number)
        return self.dropped[number].data()

    cdef int learn(self) except -1 nogil:
        """Pass the readouts' gradients back through the sentence."""
        cdef int n = self.n, both = DIRECTIONS * self.network.hidden, size = self.network.size
        cdef int number, side, last = self.layers.size() - 1
        cdef Matrix matrix
        cdef Embedded embedded
        fill(self.d_gates, n * GATES * both, 0)
        fill(self.d_out, n * max(both, size), 0)
        cdef float* d_out = self.d_out.data()
        self.optimizer.learn(
            self.network.projection, self.dropped[last].data(), both, n, self.d_vectors.data(),
            self.network.outputs, d_out,
        )
        for number in range(last, -1, -1):
            self.drop(d_out, n * both, number)
            for side in range(DIRECTIONS):
                self.learn_direction(number, side)
            matrix = self.network.layers[number].inputs
            memset(d_out, 0, sizeof(float) * n * matrix.rows)
            self.optimizer.learn(
                matrix, self.dropped[number - 1].data() if number else self.embedded.data(),
                matrix.rows, n, self.d_gates.data(), GATES * both, d_out,
            )
        self.drop(d_out, n * size, INPUT_LAYER)
        for embedded in self.used:
            self.optimizer.learn_embedding(embedded.start, size, d_out + embedded.word * size)

    cdef void learn_direction(self, int number, int side) noexcept nogil:
        """Backpropagate through one direction of a layer, from `d_out` to `d_gates`."""
        cdef Layer* layer = &self.layers[number]
        cdef Matrix matrix = self.network.layers[number].recurrent[side]
        cdef int n = self.n, h = self.network.hidden, step, at, before
        cdef float* d
        memset(self.carried.data(), 0, sizeof(float) * h)
        for step in range(n - 1, -1, -1):
            at, before = place(n, step, side), place(n, step - 1, side)
            d = &self.d_gates[at * GATES * h]
            lstm_gradient(
                &layer.gates[at * GATES * h],
                &layer.cells[before * h] if step else self.zeros.data(), &layer.cells[at * h],
                &self.d_out[at * h], self.carried.data(), d, d + h, d + 2 * h, d + 3 * h, h,
            )
            if step:
                multiply(
                    d, 0, 1, 1, GATES * h, &self.optimizer.transposed[matrix.start], h, h,
                    &self.d_out[before * h], 0,
                )
        # The leftmost pair of a step and the one that follows it; the others lie a word apart.
        step = n - 2 if side else 0
        self.optimizer.learn(
            matrix, layer.outputs.data() + place(n, step, side) * h, DIRECTIONS * h, n - 1,
            self.d_gates.data() + place(n, step + 1, side) * GATES * h, DIRECTIONS * GATES * h,
            NULL,
        )


@cython.final
cdef class LearningReadout(Readout):
    """A classifier over an LSTM's word vectors that can be trained."""

    def __init__(self, LearningLstm lstm not None, str name):
        super().__init__(lstm, name)
        self.learner = lstm
        self.d_hidden.resize(self.size)

    cdef void learn(self, const float* gradient) noexcept nogil:
        """Backpropagate the gradient of the logits of the site that was scored last."""
        cdef int i, size = self.size
        cdef const float* hidden = self.hidden.data()
        cdef float* d_hidden = <float*>memset(self.d_hidden.data(), 0, sizeof(float) * size)
        self.learner.optimizer.learn(
            self.weights.output, hidden, size, 1, gradient, self.stride, d_hidden
        )
        for i in range(size):
            d_hidden[i] *= hidden[i] > 0
        for i in range(self.features.count):
            self.learner.optimizer.learn_embedding(embedding_of(self, i), size, d_hidden)
        for i in range(self.features.vectors.size()):
            if share_of(self, i) >= 0:
                add_to(&self.learner.d_vectors[share_of(self, i)], d_hidden, size)
