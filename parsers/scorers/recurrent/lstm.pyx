"""One thread's reading of a sentence with the network."""

from treeconv.parsers.core.kernels cimport add_to, lstm_step, multiply
from treeconv.parsers.scorers.recurrent.network cimport GATES, LayerWeights, input_key
from treeconv.trees.growing cimport fill, make_room


cdef class Lstm:
    """Training overrides `embed` and `passed_on`, to drop some of their values out."""

    def __init__(self, Network network not None):
        self.network = network
        self.layers.resize(network.layers.size())
        self.zeros.resize(network.hidden)
        self.squashed.resize(GATES * network.hidden)

    cdef int read(self, Analysis analysis) except -1 nogil:
        """Fill `vectors`, unless another readout has asked for this sentence already."""
        cdef int number, count = self.layers.size()
        if self.serial == analysis.serial:
            return 0
        self.n = analysis.n + 1
        fill(self.embedded, self.n * self.network.size, 0)
        self.embed(analysis.tokens)
        cdef const float* inputs = self.embedded.data()
        for number in range(count):
            self.run_layer(number, inputs)
            inputs = self.passed_on(number)
        make_room(self.vectors, self.n * self.network.outputs)
        self.apply(self.network.projection, inputs, self.vectors.data())
        self.serial = analysis.serial

    cdef int embed(self, const Token* tokens) except -1 nogil:
        """Add each word's embeddings to `embedded`."""
        cdef int word, attribute, end, size = self.network.size
        for word in range(self.n):
            for attribute in self.network.inputs:
                end = self.network.vocabulary.get(input_key(&tokens[word], attribute))
                if end:
                    add_to(&self.embedded[word * size], &self.network.embeddings[end - size], size)

    cdef int run_layer(self, int number, const float* inputs) except -1 nogil:
        cdef Layer* layer = &self.layers[number]
        cdef const LayerWeights* weights = &self.network.layers[number]
        cdef int n = self.n, h = self.network.hidden, step, side, at, before
        cdef float* gates
        make_room(layer.gates, n * DIRECTIONS * GATES * h)
        make_room(layer.cells, n * DIRECTIONS * h)
        make_room(layer.outputs, n * DIRECTIONS * h)
        self.apply(weights.inputs, inputs, layer.gates.data())
        for step in range(n):
            for side in range(DIRECTIONS):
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
        """What a layer gives to the next one."""
        return self.layers[number].outputs.data()

    cdef int apply(self, Matrix matrix, const float* inputs, float* out) except -1 nogil:
        """To each word's row of inputs."""
        self.network.apply(matrix, inputs, self.n, out)

    cdef int recur(self, Matrix matrix, const float* previous, float* gates) except -1 nogil:
        cdef const float* weights = &self.network.weights[matrix.start]
        multiply(previous, 0, 1, 1, matrix.rows, weights, matrix.width, matrix.width, gates, 0)
