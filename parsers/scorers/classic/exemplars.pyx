"""Stored instances, which all threads share, and the scorer that compares a state with them.

Instances are grouped by their first feature, which is the next word's tag (Hall 2008, 4.4);
the group with the key 0 serves all other values.
"""

cimport cython

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.kernels cimport sum_overlap
from treeconv.parsers.features.extraction cimport Features
from treeconv.parsers.scorers.base cimport Decision, Scorer
from treeconv.trees.growing cimport entry


cdef class Exemplars:
    """The stored training instances of a classic learner.

    `groups` has a tuple (key, columns, rows for each column, instances, numbers) for each group.
    """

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

    cdef int score(self, const uint32_t* features, vector[float]& overlap,
                   float* out) except -1 nogil:
        """Write each column's votes, as whole numbers. `overlap` is the caller's scratch memory."""
        cdef Group* group = &self.groups.at(features[0] if self.groups.count(features[0]) else 0)
        cdef int i
        self.compare(features, group, overlap)
        for i in range(self.columns):
            out[i] = -1
        self.vote(group, overlap.data(), out)

    cdef int compare(self, const uint32_t* features, Group* group,
                     vector[float]& overlap) except -1 nogil:
        """Compute each row's weighted overlap with the features, and reserve a sum for each pair of
        classes.
        """
        overlap.resize(group.rows + group.columns.size() * group.columns.size())
        sum_overlap(
            group.instances.data(), group.rows, features, self.weights.data(), self.weights.size(),
            overlap.data(),
        )
        return 0

    def votes(self, vector[uint32_t] features):
        """Return each column's score for one instance."""
        cdef vector[float] overlap, scores = vector[float](self.columns)
        if features.size() != self.weights.size():
            raise ValueError("the instance has the wrong size")
        self.score(features.data(), overlap, scores.data())
        return scores

    cdef void vote(self, Group* group, float* overlap, float* out) noexcept nogil:
        pass


@cython.final
cdef class ClassicScorer(Scorer):
    """The base class of the SVM and the memory-based scorer, which compare with stored
    instances.
    """

    cdef Features features
    cdef Exemplars exemplars
    cdef vector[float] overlap

    def __init__(self, str templates, Exemplars exemplars not None):
        super().__init__(exemplars.columns)
        self.features, self.exemplars = Features(templates), exemplars
        self.attributes = self.features.attributes
        if self.features.count != exemplars.weights.size():
            raise ValueError("the instances do not fit the templates")

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        cdef int site
        for site in range(decision.site_count):
            self.features.extract(analysis, decision.state, &decision.sites[site])
            self.exemplars.score(self.features.values.data(), self.overlap, out + site * self.width)
