"""Scorers that compare a state with stored instances, and the one that stores support vectors.

Instances are grouped by their first feature, which is the next word's tag (Hall 2008, 4.4);
the group with the key 0 serves all other values.
"""

cimport cython

from treeconv.trees.growing cimport entry


cdef extern from "treeconv/parsers/rows.h" nogil:
    void sum_overlap "treeconv::sum_overlap"(
        const uint32_t*, int, const uint32_t*, const float*, int, float*
    )


cdef class Exemplars(Scorer):
    """`groups` has (key, columns, rows for each, instances, numbers) for each group."""

    def __init__(self, int columns, weights, groups):
        cdef Group* group
        self.columns, self.weights = columns, weights
        for key, classes, sizes, instances, numbers in groups:
            group = entry(self.groups, key)
            group.columns, group.instances, group.numbers = classes, instances, numbers
            group.rows = 0
            group.ends.clear()
            for size in sizes:
                group.rows += size
                group.ends.push_back(group.rows)
            if not (
                len(sizes) == len(classes) > 0 and min(sizes) >= 0
                and 0 <= min(classes) <= max(classes) < columns
                and group.instances.size() == sum(sizes) * len(weights)
                and group.numbers.size() == self.numbers_needed(sum(sizes), len(classes))
            ):
                raise ValueError("impossible instances")
        if not self.groups.count(0):
            raise ValueError("no instances for other tags")

    cdef int score(self, Workspace work, int count, int first, int width,
                   int32_t* out) except -1 nogil:
        cdef uint32_t key = work.features[0]
        cdef Group* group = &self.groups.at(key if self.groups.count(key) else 0)
        cdef int i
        self.compare(work, group, min(count, <int>self.weights.size()))
        for i in range(width):
            out[i] = -1
        self.vote(group, work.numbers.data(), out)

    cdef int compare(self, Workspace work, Group* group, int count) except -1 nogil:
        """Each row's weighted overlap with `work.features`, in `work.numbers`."""
        work.numbers.resize(group.rows + group.columns.size() * group.columns.size())
        sum_overlap(
            group.instances.data(), group.rows, work.features.data(), self.weights.data(), count,
            work.numbers.data(),
        )
        return 0

    def votes(self, features):
        """Each column's score for one instance."""
        cdef Workspace work = Workspace()
        work.features = features
        work.scores.resize(self.columns)
        self.score(work, work.features.size(), 0, self.columns, work.scores.data())
        return work.scores

    cdef void vote(self, Group* group, float* overlap, int32_t* out) noexcept nogil:
        pass


@cython.final
cdef class SupportVectors(Exemplars):
    """One against one with the kernel (γ x·z + coef0) ** degree, where the weights are γ.

    `numbers` are libsvm's coefficients, a row for each class but one, and then its intercepts.
    """

    cdef int degree
    cdef float coef0

    def __init__(self, columns, weights, groups, int degree=2, float coef0=0):
        super().__init__(columns, weights, groups)
        if not 1 <= degree <= 10:
            raise ValueError("impossible degree")
        self.degree, self.coef0 = degree, coef0

    def numbers_needed(self, rows, classes):
        return (classes - 1) * rows + classes * (classes - 1) // 2

    cdef void vote(self, Group* group, float* overlap, int32_t* out) noexcept nogil:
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
                out[group.columns[i if total > 0 else j]] += 1000
                numbers += 1
