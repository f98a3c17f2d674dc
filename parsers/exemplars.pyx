"""Scorers that compare a state with stored instances: support vectors, or all of them.

Instances are grouped by their first feature, which is the next word's tag (Hall 2008, 4.4);
the group with the key 0 serves all other values.
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.weights cimport Scorer
from treeconv.parsers.workspace cimport Workspace


cdef extern from "treeconv/parsers/rows.h" nogil:
    void sum_overlap "treeconv::sum_overlap"(
        const uint32_t*, int, const uint32_t*, const float*, int, float*
    )


cdef struct Group:
    int rows
    vector[uint32_t] instances  # feature by feature
    vector[int] columns  # of the classes
    vector[int] ends  # the rows are sorted by class
    vector[float] numbers  # what the scorer knows about the rows


cdef class Exemplars(Scorer):
    """`groups` has (key, columns, rows for each, instances, numbers) for each group."""

    cdef unordered_map[uint32_t, Group] groups
    cdef vector[float] weights  # by feature

    def __init__(self, int columns, weights, groups):
        cdef Group* group
        self.columns, self.weights = columns, weights
        for key, classes, sizes, instances, numbers in groups:
            group = &self.groups[key]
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

    cdef void score(self, Workspace work, int count, int first, int width,
                    int32_t* out) noexcept nogil:
        cdef uint32_t key = work.features[0]
        cdef Group* group = &self.groups.at(key if self.groups.count(key) else 0)
        cdef int i, classes = group.columns.size()
        work.numbers.resize(group.rows + classes * classes)
        sum_overlap(
            group.instances.data(), group.rows, work.features.data(), self.weights.data(),
            min(count, <int>self.weights.size()), work.numbers.data(),
        )
        for i in range(width):
            out[i] = -1
        self.vote(group, work.numbers.data(), out)

    def votes(self, features):
        """Each column's score for one instance."""
        cdef Workspace work = Workspace()
        work.features = features
        work.scores.resize(self.columns)
        self.score(work, work.features.size(), 0, self.columns, work.scores.data())
        return work.scores

    cdef void vote(self, Group* group, float* overlap, int32_t* out) noexcept nogil:
        """`overlap` has room for a number for each pair of classes behind the rows."""
        pass


@cython.final
cdef class SupportVectors(Exemplars):
    """One against one with the kernel (x·z)², where the weights are the kernel's γ.

    `numbers` are libsvm's coefficients, a row for each class but one, and then its intercepts.
    """

    def numbers_needed(self, rows, classes):
        return (classes - 1) * rows + classes * (classes - 1) // 2

    cdef void vote(self, Group* group, float* overlap, int32_t* out) noexcept nogil:
        cdef int classes = group.columns.size(), i, j, row, start
        cdef float* sums = overlap + group.rows
        cdef const float* numbers = group.numbers.data()
        cdef float total
        for row in range(group.rows):
            overlap[row] *= overlap[row]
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


cdef enum:
    NEAREST = 5


@cython.final
cdef class NearestNeighbours(Exemplars):
    """The instances at the five nearest distances vote, each by its inverse distance.

    The weights are information gains that sum to 1; `numbers` say how often each row was seen.
    """

    def numbers_needed(self, rows, classes):
        return rows

    cdef void vote(self, Group* group, float* overlap, int32_t* out) noexcept nogil:
        cdef float[NEAREST] nearest
        cdef int i, row = 0, at
        cdef float total, gap
        for i in range(NEAREST):
            nearest[i] = -1
        for i in range(group.rows):
            if overlap[i] <= nearest[NEAREST - 1]:
                continue
            at = 0
            while nearest[at] > overlap[i]:
                at += 1
            if nearest[at] < overlap[i]:
                for row in range(NEAREST - 1, at, -1):
                    nearest[row] = nearest[row - 1]
                nearest[at] = overlap[i]
        for i in range(group.columns.size()):
            total = 0
            for row in range(group.ends[i - 1] if i else 0, group.ends[i]):
                if overlap[row] >= nearest[NEAREST - 1]:
                    gap = max(1 - overlap[row], 0) + 0.01
                    total += group.numbers[row] / gap
            out[group.columns[i]] = <int32_t>min(max(100 * total, 0), 1e8)
