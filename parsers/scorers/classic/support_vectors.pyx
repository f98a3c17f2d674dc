"""A support vector machine: each pair of moves votes for one of the two."""

cimport cython

from treeconv.parsers.scorers.classic.exemplars cimport Exemplars, Group

cdef enum:
    VOTE = 1000
    MAX_DEGREE = 10


@cython.final
cdef class SupportVectors(Exemplars):
    """One against one with the kernel (γ x·z + coef0) ** degree, where the weights are γ.

    `numbers` are libsvm's coefficients, a row for each class but one, and then its intercepts.
    """

    cdef int degree
    cdef float coef0

    def __init__(self, columns, weights, groups, int degree, float coef0):
        super().__init__(columns, weights, groups)
        if not 1 <= degree <= MAX_DEGREE:
            raise ValueError("impossible degree")
        self.degree, self.coef0 = degree, coef0

    def numbers_needed(self, rows, classes):
        return (classes - 1) * rows + classes * (classes - 1) // 2

    cdef void vote(self, Group* group, float* overlap, float* out) noexcept nogil:
        cdef int classes = group.columns.size(), i, j, row, start
        cdef float* sums = overlap + group.rows  # one for each pair of classes
        cdef const float* numbers = group.numbers.data()
        cdef float total, base
        for row in range(group.rows):
            total = base = overlap[row] + self.coef0
            for _ in range(1, self.degree):
                total *= base
            overlap[row] = total
        for i in range(classes):
            out[group.columns[i]] = 0
            start = group.ends[i - 1] if i else 0
            for j in range(classes - 1):
                total = 0
                for row in range(start, group.ends[i]):
                    total += numbers[j * group.rows + row] * overlap[row]
                sums[i * classes + j] = total
        numbers += (classes - 1) * group.rows
        for i in range(classes):
            for j in range(i + 1, classes):
                total = sums[i * classes + j - 1] + sums[j * classes + i] + numbers[0]
                out[group.columns[i if total > 0 else j]] += VOTE
                numbers += 1
