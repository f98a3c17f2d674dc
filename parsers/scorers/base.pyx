"""The interface of a scorer, and the one place where several scorers are added up."""

cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.kernels cimport whole_sums
from treeconv.parsers.core.state cimport MAX_LABEL
from treeconv.trees.growing cimport make_room


cdef class Scorer:
    """It has scratch memory, so it serves one thread; the weights behind it are shared."""

    def __init__(self, int columns):
        if not 0 < columns <= MAX_LABEL:
            raise ValueError("impossible number of columns")
        self.columns, self.width = columns, padded(columns)

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        """Do what serves all decisions about a sentence, once its tokens are read."""
        pass

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        """Write the score of each option's columns to `out[site * width + column]`.

        Other places in the sites' rows may get any value.
        """
        pass


@cython.final
cdef class WeightedSum(Scorer):
    """The sum is cut to a whole number, so that the scores of a sequence add up exactly."""

    cdef list owned
    cdef vector[PyObject*] scorers
    cdef vector[float] weights, terms

    def __init__(self, int columns, scorers, weights):
        cdef Scorer scorer
        super().__init__(columns)
        self.owned, self.weights = list(scorers), weights
        for scorer in self.owned:
            if scorer is None or scorer.columns != columns:
                raise ValueError("a scorer does not fit its decision")
            self.scorers.push_back(<PyObject*>scorer)
            self.attributes |= scorer.attributes
        if not 0 < self.scorers.size() == self.weights.size():
            raise ValueError("a decision needs scorers, and a weight for each")

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        cdef size_t i
        for i in range(self.scorers.size()):
            (<Scorer>self.scorers[i]).prepare(analysis)

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        cdef int i, count = self.scorers.size(), size = decision.site_count * self.width
        make_room(self.terms, count * size)
        for i in range(count):
            (<Scorer>self.scorers[i]).score(analysis, decision, &self.terms[i * size])
        whole_sums(self.terms.data(), self.weights.data(), count, size, out)
