"""The forward pass of the LSTM over one sentence."""

cimport cython
from libc.stdint cimport uint32_t

from treeconv.parsers.core.kernels cimport RoundedRows, add_rows, lstm_step, multiply, prefetch
from treeconv.parsers.scorers.recurrent.network cimport GATES, ByteRows, LayerWeights, input_key
from treeconv.trees.growing cimport grow_to

cdef enum:  # on the magnitude of a matrix's inputs
    NO_BOUND = 0
    OUTPUT_BOUND = 1


cdef class Lstm:
    """Runs the network on one thread.

    Training overrides `embed` and `passed_on` to apply dropout.
    """

    def __init__(self, Network network not None):
        self.network = network
        self.layers.resize(network.layers.size())
        self.zeros.resize(max(network.hidden, network.size))
        self.squashed.resize(GATES * network.hidden)

    cdef int read(self, Analysis analysis) except -1 nogil:
        """Fill `vectors`, unless another readout has asked for this sentence already."""
        cdef int number, count = self.layers.size()
        if self.serial == analysis.serial:
            return 0
        self.n = analysis.n + 1
        grow_to(self.embedded, self.n * self.network.size)
        self.embed(analysis)
        cdef const float* inputs = self.embedded.data()
        for number in range(count):
            self.run_layer(number, inputs)
            inputs = self.passed_on(number)
        grow_to(self.vectors, self.n * self.network.outputs)
        self.apply(self.network.projection, inputs, OUTPUT_BOUND, self.vectors.data())
        self.serial = analysis.serial

    cdef int embed(self, Analysis analysis) except -1 nogil:
        """Fill `embedded` with the sum of each word's embeddings."""
        cdef int word, i, end, size = self.network.size, count = self.network.inputs.size()
        cdef const float** rows
        cdef uint32_t key
        grow_to(self.rows, self.n * count)
        grow_to(self.keys, self.n * count)
        for word in range(self.n):  # There are three loops, so that the cache misses overlap.
            for i in range(count):
                key = input_key(analysis, word, self.network.inputs[i])
                self.keys[word * count + i] = key
                prefetch(self.network.vocabulary.address_for(key))
        for i in range(self.n * count):
            end = self.network.vocabulary.get(self.keys[i])
            self.rows[i] = &self.network.embeddings[end - size] if end else self.zeros.data()
            prefetch(self.rows[i])
        for word in range(self.n):
            rows = self.rows.data() + word * count
            add_rows(rows, count, size, False, &self.embedded[word * size])

    cdef int run_layer(self, int number, const float* inputs) except -1 nogil:
        cdef Layer* layer = &self.layers[number]
        cdef const LayerWeights* weights = &self.network.layers[number]
        cdef int n = self.n, h = self.network.hidden, step, side, at, before
        cdef float* gates
        grow_to(layer.gates, n * DIRECTIONS * GATES * h)
        grow_to(layer.cells, n * DIRECTIONS * h)
        grow_to(layer.outputs, n * DIRECTIONS * h)
        self.apply(weights.inputs, inputs, OUTPUT_BOUND if number else NO_BOUND, layer.gates.data())
        for step in range(n):
            for side in range(DIRECTIONS):  # They take turns, so that neither waits for itself.
                at, before = place(n, step, side), place(n, step - 1, side)
                gates = &layer.gates[at * GATES * h]
                if step:
                    self.recur(weights.recurrent[side], &layer.outputs[before * h], gates)
                lstm_step(
                    gates, self.squashed.data(),
                    &layer.cells[before * h] if step else self.zeros.data(),
                    &layer.cells[at * h], &layer.outputs[at * h], h,
                )

    cdef const float* passed_on(self, int number) except NULL nogil:
        """Return the outputs that a layer passes to the next one."""
        return self.layers[number].outputs.data()

    cdef int apply(self, Matrix matrix, const float* inputs, float bound,
                   float* out) except -1 nogil:
        """Multiply each word's row of inputs by the matrix."""
        self.network.apply(matrix, inputs, self.n, out)

    cdef int recur(self, Matrix matrix, const float* previous, float* gates) except -1 nogil:
        cdef const float* weights = &self.network.weights[matrix.start]
        multiply(previous, 0, 1, 1, matrix.rows, weights, matrix.width, matrix.width, gates, 0)


@cython.final
cdef class RoundedLstm(Lstm):
    """A bidirectional LSTM that multiplies in 16 bits."""

    cdef RoundedRows rounded

    def __init__(self, Network network not None):
        super().__init__(network)
        if network.rounded.empty():
            raise ValueError("the network has no rounded weights")

    cdef int apply(self, Matrix matrix, const float* inputs, float bound,
                   float* out) except -1 nogil:
        self.network.rounded[matrix.number].apply(inputs, self.n, bound, False, self.rounded, out)

    cdef int recur(self, Matrix matrix, const float* previous, float* gates) except -1 nogil:
        self.network.rounded[matrix.number].apply(
            previous, 1, OUTPUT_BOUND, True, self.rounded, gates
        )


@cython.final
cdef class ByteLstm(Lstm):
    """A bidirectional LSTM that multiplies in 8 bits."""

    cdef ByteRows rounded

    def __init__(self, Network network not None):
        super().__init__(network)
        if network.in_bytes.empty():
            raise ValueError("the network has no weights in bytes")

    cdef int apply(self, Matrix matrix, const float* inputs, float bound,
                   float* out) except -1 nogil:
        self.network.in_bytes[matrix.number].apply(inputs, self.n, bound, False, self.rounded, out)

    cdef int recur(self, Matrix matrix, const float* previous, float* gates) except -1 nogil:
        self.network.in_bytes[matrix.number].apply(
            previous, 1, OUTPUT_BOUND, True, self.rounded, gates
        )
