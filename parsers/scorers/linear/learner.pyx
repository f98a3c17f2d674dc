"""Weights in training: exact ones, and a copy in 16 bits to score with."""

cimport cython
from libc.math cimport fabsf, sqrtf
from libc.stdint cimport int8_t

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.kernels cimport Selection, prefetch, sum_rows
from treeconv.parsers.core.state cimport State
from treeconv.parsers.scorers.base cimport COLUMN_BLOCK, SCALE
from treeconv.parsers.scorers.linear.weights cimport LARGEST_STEP

from msgspec import UNSET

from treeconv.parsers.scorers.description import LinearSpec

cdef float RIDGE = 0.1
cdef enum:
    LARGEST_SHORT = 32000
    LARGEST_BYTE = 127


cdef inline int rounded(float value, float limit) noexcept nogil:
    value = max(-limit, min(limit, value))
    return <int>(value + limit + <float>0.5) - <int>limit


@cython.final
cdef class Learner(Linear):
    """Trains a table of weights online.

    The method "perceptron" takes equal steps until the right answer wins by `margin`. "adagrad"
    takes steps that shrink for each weight (Choi and McCallum 2013, algorithm 2): on the logistic
    loss if `logistic` is set, and else on the perceptron's.
    """

    def __init__(self, str templates, int columns, int bits, RandomState random_state not None, *,
                 str method,
                 bint logistic, float rate, double dropout, float margin=0):
        super().__init__(templates, columns, bits)
        self.adaptive, self.logistic = method == "adagrad", logistic
        self.rate, self.margin = rate, <int>(margin * SCALE)
        self.random_state, self.dropout = random_state, <uint32_t>(dropout * 0xFFFFFFFFU)
        self.rounded_block = Block(sizeof(int16_t) * self.size)
        self.cell_block = Block(sizeof(Cell) * self.size)
        self.table, self.cells = <int16_t*>self.rounded_block.data, <Cell*>self.cell_block.data

    def start_from(self, spec, int columns, table, float squares, float time):
        """Begin with the weights of a trained model that has the same templates, and `columns`.

        Each counts as having seen gradients whose squares sum to `squares`, and as having stood for
        so much `time` in the average. A larger table repeats them, so that each feature finds its.
        """
        cdef const int8_t[::1] old = memoryview(table).cast("b")
        cdef size_t i, rows = <size_t>1 << spec.bits, end = <size_t>1 << self.bits
        cdef int weight, step = spec.step
        if rows > end or <size_t>len(old) < rows:
            raise ValueError("the weights have the wrong size")
        if spec.has_dense_rows or columns <= COLUMN_BLOCK:
            self.mask, self.has_dense_rows = end - 2, self.columns > COLUMN_BLOCK
        self.least_step, self.time = step, time
        for i in range(self.size):
            weight = 0
            if i < end or i - end + rows < <size_t>len(old):
                weight = step * old[i & (rows - 1) if i < end else i - end + rows]
            self.cells[i] = Cell(weight / <float>SCALE, 0, squares)
            self.table[i] = max(-LARGEST_SHORT, min(<int>LARGEST_SHORT, weight))

    cdef void extract(self, Analysis analysis, const State* state,
                      const Focus* focus) noexcept nogil:
        cdef uint32_t* features = self.features.values.data()
        cdef uint32_t dropout_seed = self.random_state.dropout_seed, dropout = self.dropout
        cdef int i, kept = 0
        self.features.extract(analysis, state, focus)
        for i in range(self.features.count):
            features[kept] = features[i]
            kept += <uint32_t>((features[i] ^ dropout_seed) * 0x9E3779B1U) >= dropout
        self.kept = kept

    cdef void sum(self, int first, int width, float* out) noexcept nogil:
        cdef Selection rows = Selection(self.features.values.data(), self.kept, self.mask)
        sum_rows(self.table + first, rows, 1, width, out)

    cdef void update(self, int column, float gradient) noexcept nogil:
        """Add a gradient step to one column of the features that were extracted last."""
        cdef const uint32_t* features = self.features.values.data()
        cdef int i
        cdef size_t at
        cdef Cell* cell
        cdef float step = self.rate * gradient
        for i in range(self.kept):
            prefetch(self.cells + (features[i] & self.mask) + column)
        for i in range(self.kept):
            at = (features[i] & self.mask) + column
            cell = &self.cells[at]
            if self.adaptive:
                cell.squares += gradient * gradient
                step = self.rate * gradient / (RIDGE + sqrtf(cell.squares))
            cell.weight += step
            cell.timed += step * self.time
            self.table[at] = rounded(cell.weight * SCALE, LARGEST_SHORT)

    def averaged(self, str name):
        """Return the averaged weights as a description and a table of bytes, which is called
        `name`.

        The few weights above half the largest are clipped, which gives the many small ones a finer
        resolution.
        """
        cdef float share = 1 / (self.time + 1), top = 0
        cdef size_t i
        for i in range(self.size):
            top = max(top, fabsf(self.cells[i].weight - self.cells[i].timed * share))
        cdef int step = min(1 + <int>(top * SCALE / (2 * LARGEST_BYTE)), <int>LARGEST_STEP)
        step = max(step, self.least_step)
        cdef float factor = <float>SCALE / step
        cdef Block mean = Block(self.size, False)
        for i in range(self.size):
            (<int8_t*>mean.data)[i] = rounded(
                factor * (self.cells[i].weight - self.cells[i].timed * share), LARGEST_BYTE
            )
        spec = LinearSpec(self.features.text, name, self.bits, step, self.has_dense_rows or UNSET)
        return spec, memoryview(mean)
