"""Linear models over hashed features, and the online learners that train them.

A feature selects a row that starts anywhere in one flat table. Rows overlap, so a feature that
matters to few columns leaves the others' room to other features.
"""

cimport cython
from libc.math cimport fabsf, sqrtf
from libc.stdlib cimport free
from libc.string cimport memcpy


cdef extern from "treeconv/parsers/rows.h" nogil:
    void* allocate_table "treeconv::allocate_table"(size_t)
    void sum_rows "treeconv::sum_rows"(
        const int16_t*, const uint32_t*, int, uint32_t, int, int32_t*
    )
    void sum_byte_rows "treeconv::sum_byte_rows"(
        const int8_t*, const uint32_t*, int, uint32_t, int, int, int32_t*
    )
    void prefetch "treeconv_prefetch"(const void*)

cdef float RIDGE = 0.1


cdef class Scorer:
    cdef int score(self, Workspace work, int count, int first, int width,
                   int32_t* out) except -1 nogil:
        """Score `width` columns from `first` on, both multiples of 8, for `work.features`."""
        pass


cdef class Table(Scorer):
    def __init__(self, int columns, int bits):
        if not (0 < columns < 1 << 15 and 4 <= bits <= 28):
            raise ValueError("impossible shape of weights")
        self.columns, self.bits = columns, bits
        self.size = (1 << bits) + padded(columns) + 8
        self.mask = (1 << bits) - (2 if columns <= 8 else 8)


cdef void* allocated(size_t size) except NULL:
    cdef void* table = allocate_table(size)
    if not table:
        raise MemoryError
    return table


@cython.final
cdef class Weights(Table):
    """Finished weights, of one byte each, which stands for `step` / SCALE."""

    def __init__(self, int columns, int bits, int step, const unsigned char[::1] data=None):
        super().__init__(columns, bits)
        if not 0 < step < 1024 or (data is not None and data.shape[0] != self.size):
            raise ValueError("the weights have the wrong size")
        self.step, self.table = step, <int8_t*>allocated(self.size)
        if data is not None:
            memcpy(self.table, &data[0], self.size)

    def __dealloc__(self):
        free(self.table)

    def to_bytes(self):
        return (<char*>self.table)[:self.size]

    cdef int score(self, Workspace work, int count, int first, int width,
                   int32_t* out) except -1 nogil:
        cdef const uint32_t* features = work.features.data()
        cdef int i
        for i in range(count):
            prefetch(self.table + first + (features[i] & self.mask))
        sum_byte_rows(self.table + first, features, count, self.mask, self.step, width, out)


cdef inline int rounded(float value, float limit) noexcept nogil:
    value = max(-limit, min(limit, value))
    return <int>(value + limit + <float>0.5) - <int>limit


@cython.final
cdef class Learner(Table):
    """Weights in training: exact ones, and a copy in 16 bits to score with.

    "perceptron" takes equal steps until the right answer wins by `margin`. "adagrad" takes
    steps that shrink for each weight (Choi and McCallum 2013, algorithm 2), on the logistic loss
    if `logistic`, else on the perceptron's.
    """

    def __init__(self, int columns, int bits, str method, bint logistic, float rate,
                 float margin=0):
        super().__init__(columns, bits)
        self.adaptive, self.logistic = method == "adagrad", logistic
        self.rate, self.margin = rate, <int>(margin * SCALE)
        self.table = <int16_t*>allocated(2 * self.size)
        self.cells = <Cell*>allocated(sizeof(Cell) * self.size)

    def __dealloc__(self):
        free(self.table)
        free(self.cells)

    cdef int score(self, Workspace work, int count, int first, int width,
                   int32_t* out) except -1 nogil:
        sum_rows(self.table + first, work.features.data(), count, self.mask, width, out)

    cdef void update(self, const uint32_t* features, int count, int column,
                     float gradient) noexcept nogil:
        cdef int i
        cdef size_t at
        cdef Cell* cell
        cdef float step = self.rate * gradient
        for i in range(count):
            prefetch(self.cells + (features[i] & self.mask) + column)
        for i in range(count):
            at = (features[i] & self.mask) + column
            cell = &self.cells[at]
            if self.adaptive:
                cell.squares += gradient * gradient
                step = self.rate * gradient / (RIDGE + sqrtf(cell.squares))
            cell.weight += step
            cell.timed += step * self.time
            self.table[at] = rounded(cell.weight * SCALE, 32000)

    def averaged(self):
        """The mean of the weights over all sentences so far.

        The few that exceed half the largest are cut, which gives the many small ones finer steps.
        """
        cdef float share = 1 / (self.time + 1), top = 0
        cdef size_t i
        for i in range(self.size):
            top = max(top, fabsf(self.cells[i].weight - self.cells[i].timed * share))
        cdef Weights mean = Weights(
            self.columns, self.bits, min(1 + <int>(top * SCALE / 254), 1023)
        )
        cdef float factor = <float>SCALE / mean.step
        for i in range(self.size):
            mean.table[i] = rounded(
                factor * (self.cells[i].weight - self.cells[i].timed * share), 127
            )
        return mean
