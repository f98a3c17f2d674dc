"""Linear models over hashed features, and the online learners that train them.

A feature selects a row that starts anywhere in one flat table. Rows overlap, so a feature that
matters to few columns leaves the others' room to other features.
"""

import sys

cimport cython
from libc.math cimport sqrtf
from libc.stdlib cimport free
from libc.string cimport memcpy


cdef extern from "treeconv/parsers/rows.h" nogil:
    void* allocate_table "treeconv::allocate_table"(size_t)
    void sum_rows "treeconv::sum_rows"(const int16_t*, const uint32_t*, int, uint32_t, int, int32_t*)
    void prefetch "treeconv_prefetch"(const void*)

cdef float RIDGE = 0.1


cdef class Scorer:
    cdef void score(self, Workspace work, int count, int first, int width,
                    int32_t* out) noexcept nogil:
        """Score `width` columns from `first` on, both multiples of 8, for `work.features`."""
        pass


@cython.final
cdef class Weights(Scorer):
    def __init__(self, int columns, int bits, double scale, const unsigned char[::1] data=None):
        if not (0 < columns < 1 << 15 and 4 <= bits <= 28 and scale > 0):
            raise ValueError("impossible shape of weights")
        self.columns, self.bits, self.scale = columns, bits, scale
        self.size = (1 << bits) + padded(columns)
        self.mask = (1 << bits) - int(__import__("os").environ.get("AL", 2 if columns <= 8 else 8))
        self.table = <int16_t*>allocate_table(2 * self.size)
        if not self.table:
            raise MemoryError
        if data is not None:
            if data.shape[0] != 2 * self.size:
                raise ValueError("the weights have the wrong size")
            data = little_endian(data)
            memcpy(self.table, &data[0], 2 * self.size)

    def __dealloc__(self):
        free(self.table)

    def to_bytes(self):
        return little_endian((<char*>self.table)[:2 * self.size])

    cdef void score(self, Workspace work, int count, int first, int width,
                    int32_t* out) noexcept nogil:
        cdef const uint32_t* features = work.features.data()
        cdef int i
        for i in range(count):
            prefetch(self.table + first + (features[i] & self.mask))
        sum_rows(self.table + first, features, count, self.mask, width, out)


def little_endian(data):
    if sys.byteorder == "little":
        return data
    swapped = bytearray(data)
    swapped[0::2], swapped[1::2] = swapped[1::2], swapped[0::2]
    return bytes(swapped)


cdef inline int16_t quantized(float value) noexcept nogil:
    value = max(-32000.0, min(32000.0, value))
    return <int16_t>(value + 0.5 if value > 0 else value - 0.5)


@cython.final
cdef class Learner:
    """Keeps exact weights beside the quantized `weights` that training scores with.

    "perceptron" takes equal steps until the right answer wins by `margin`. "adagrad" takes
    steps that shrink for each weight (Choi and McCallum 2013, algorithm 2), on the logistic loss
    if `logistic`, else on the perceptron's.
    """

    def __init__(self, int columns, int bits, str method, bint logistic=False, float rate=0.05,
                 float margin=0):
        self.adaptive = method == "adagrad"
        self.logistic = logistic
        self.rate = rate
        self.weights = Weights(columns, bits, 1024 if self.adaptive else 32)
        self.margin = <int>(margin * self.weights.scale)
        self.cells = <Cell*>allocate_table(sizeof(Cell) * self.weights.size)
        if not self.cells:
            raise MemoryError

    def __dealloc__(self):
        free(self.cells)

    cdef void update(self, const uint32_t* features, int count, int column,
                     float gradient) noexcept nogil:
        cdef int i
        cdef size_t at
        cdef Cell* cell
        cdef float step = gradient, scale = self.weights.scale
        for i in range(count):
            prefetch(self.cells + (features[i] & self.weights.mask) + column)
        for i in range(count):
            at = (features[i] & self.weights.mask) + column
            cell = &self.cells[at]
            if self.adaptive:
                cell.squares += gradient * gradient
                step = self.rate * gradient / (RIDGE + sqrtf(cell.squares))
            cell.weight += step
            cell.timed += step * self.time
            self.weights.table[at] = quantized(cell.weight * scale)

    def averaged(self):
        """The mean of the weights over all sentences so far."""
        cdef Weights mean = Weights(self.weights.columns, self.weights.bits, self.weights.scale)
        cdef float scale = mean.scale, share = 1 / (self.time + 1)
        cdef size_t i
        with nogil:
            for i in range(mean.size):
                mean.table[i] = quantized(scale * (self.cells[i].weight - self.cells[i].timed * share))
        return mean
