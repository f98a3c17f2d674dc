"""Memory-based learning: the stored instances that are nearest to a state vote for their moves."""

cimport cython
from libc.math cimport fabsf
from libc.stdint cimport int32_t, uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.scorers.classic.exemplars cimport Exemplars, Group, ValueShares
from treeconv.trees.growing cimport entry, fill

cdef enum:
    MAX_NEAREST = 100


cdef int count_values(Group* group, int feature, int least, ValueShares* values) except -1:
    cdef const uint32_t* seen = group.instances.data() + <size_t>feature * group.rows
    cdef unordered_map[uint32_t, float] times
    cdef int row, number, size, row_class = 0
    for row in range(group.rows):
        entry(times, seen[row])[0] += group.numbers[row]
    fill(values.of_rows, group.rows, 0)
    for row in range(group.rows):
        if times[seen[row]] >= least:
            if not values.numbers.count(seen[row]):
                number = values.numbers.size() + 1
                entry(values.numbers, seen[row])[0] = number
            values.of_rows[row] = values.numbers[seen[row]]
    size = values.numbers.size() + 1
    fill(values.shares, size * group.columns.size(), 0)
    for row in range(group.rows):
        while row >= group.ends[row_class]:
            row_class += 1
        if values.of_rows[row]:
            number = row_class * size + values.of_rows[row]
            values.shares[number] += group.numbers[row] / times[seen[row]]
    return 0


@cython.final
cdef class NearestNeighbours(Exemplars):
    """The instances at the `k` nearest distances vote, `by_distance` or equally.

    The weights sum to 1; `numbers` say how often each row was seen. With `mvdm`, two values that
    were each seen that many times differ by half the summed differences of their shares in the
    classes (Cost and Salzberg 1993). Other values differ by 1 unless they are equal.
    """

    cdef int k
    cdef bint by_distance

    def __init__(self, columns, weights, groups, int k, bint by_distance, int mvdm):
        cdef Group* group
        cdef size_t feature
        super().__init__(columns, weights, groups)
        if not 1 <= k <= MAX_NEAREST or mvdm < 0:
            raise ValueError("impossible neighbourhood")
        self.k, self.by_distance = k, by_distance
        for key in {group_data[0] for group_data in groups} if mvdm else ():
            group = &self.groups.at(key)
            group.values.resize(self.weights.size())
            for feature in range(self.weights.size()):
                count_values(group, feature, mvdm, &group.values[feature])

    def numbers_needed(self, rows, classes):
        return rows

    cdef int compare(self, const uint32_t* features, Group* group,
                     vector[float]& scratch) except -1 nogil:
        cdef int feature, row, size, value_number, value, i
        cdef float weight
        cdef const uint32_t* seen
        cdef const float* shares
        cdef float* overlap
        cdef float* by_value
        cdef ValueShares* values
        if group.values.empty():
            return Exemplars.compare(self, features, group, scratch)
        fill(scratch, 2 * group.rows + 1, 0)
        overlap, by_value = scratch.data(), scratch.data() + group.rows
        for feature in range(self.weights.size()):
            values, weight = &group.values[feature], self.weights[feature]
            if not values.numbers.count(features[feature]):
                seen = group.instances.data() + <size_t>feature * group.rows
                for row in range(group.rows):
                    overlap[row] += weight * (seen[row] == features[feature])
                continue
            value_number, size = values.numbers.at(features[feature]), values.numbers.size() + 1
            for value in range(size):
                by_value[value] = weight
            for i in range(group.columns.size()):
                shares = values.shares.data() + i * size
                for value in range(size):
                    by_value[value] -= <float>0.5 * weight * fabsf(
                        shares[value] - shares[value_number]
                    )
            by_value[0] = 0
            for row in range(group.rows):
                overlap[row] += by_value[values.of_rows[row]]
        return 0

    cdef void vote(self, Group* group, float* overlap, float* out) noexcept nogil:
        cdef float[MAX_NEAREST] nearest
        cdef int i, row = 0, at, last = self.k - 1
        cdef float total, gap
        for i in range(self.k):
            nearest[i] = -1
        for i in range(group.rows):
            if not overlap[i] > nearest[last]:
                continue
            at = 0
            while nearest[at] > overlap[i]:
                at += 1
            if nearest[at] < overlap[i]:
                for row in range(last, at, -1):
                    nearest[row] = nearest[row - 1]
                nearest[at] = overlap[i]
        for i in range(group.columns.size()):
            total = 0
            for row in range(group.ends[i - 1] if i else 0, group.ends[i]):
                if overlap[row] >= nearest[last]:
                    gap = max(1 - overlap[row], 0) + 0.01 if self.by_distance else 1
                    total += group.numbers[row] / gap
            out[group.columns[i]] = <int32_t>min(max(100 * total, 0), 1e8)
