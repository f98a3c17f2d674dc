"""The interface of a scorer, and the one place where several scorers are added up."""

cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport has_predicted_tags
from treeconv.parsers.core.kernels cimport whole_sums
from treeconv.parsers.core.state cimport MAX_LABEL
from treeconv.trees.growing cimport grow_to


cdef class Scorer:
    """The base class of all scorers.

    An instance has scratch memory, so it serves one thread. The weights behind it are shared.
    """

    def __init__(self, int columns):
        if not 0 < columns <= MAX_LABEL:
            raise ValueError("impossible number of columns")
        self.columns, self.width = columns, padded(columns)

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        """Do the work that all decisions about a sentence share, once its tokens are loaded."""
        pass

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        """Write the score of each option's columns to `out[site * width + column]`.

        Other places in the sites' rows may get any value.
        """
        pass

    cdef void begin_scoring(self, Analysis analysis, const Decision* decision) noexcept nogil:
        """Start to fetch weights from memory. The caller does other work, and then finishes."""
        pass

    cdef int finish_scoring(self, Analysis analysis, const Decision* decision,
                            float* out) except -1 nogil:
        """Do what `score` does, for the decision that `begin_scoring` was given."""
        return self.score(analysis, decision, out)


@cython.final
cdef class WeightedSum(Scorer):
    """Adds up the scores of several scorers, each times its weight.

    `predicted_tags_weights` replace the weights where the model's tagger gave the tags. A scorer
    with the weight 0 is not run. The sum is truncated to an integer, so that the scores of a
    sequence add up exactly.
    """

    cdef list references
    cdef vector[vector[PyObject*]] scorers  # for given tags, and for the tagger's
    cdef vector[vector[float]] weights
    cdef vector[float] terms

    def __init__(self, int columns, scorers, weights, predicted_tags_weights=None):
        cdef Scorer scorer
        cdef int case
        super().__init__(columns)
        self.references = list(scorers)
        self.scorers.resize(2)
        self.weights.resize(2)
        for case, case_weights in enumerate((weights, predicted_tags_weights or weights)):
            for scorer, weight in zip(self.references, case_weights, strict=True):
                if scorer is None or scorer.columns != columns:
                    raise ValueError("a scorer does not fit its decision")
                if weight:
                    self.scorers[case].push_back(<PyObject*>scorer)
                    self.weights[case].push_back(weight)
                    self.attributes |= scorer.attributes
            if self.scorers[case].empty():
                raise ValueError("a decision needs scorers, and a weight for each")

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        cdef PyObject* scorer
        for scorer in self.scorers[has_predicted_tags(analysis)]:
            (<Scorer>scorer).prepare(analysis)

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        cdef int case = has_predicted_tags(analysis)
        cdef int i, count = self.scorers[case].size(), size = decision.site_count * self.width
        grow_to(self.terms, count * size)
        cdef PyObject** scorers = self.scorers[case].data()
        (<Scorer>scorers[0]).begin_scoring(analysis, decision)
        for i in range(1, count):
            (<Scorer>scorers[i]).score(analysis, decision, &self.terms[i * size])
        (<Scorer>scorers[0]).finish_scoring(analysis, decision, self.terms.data())
        whole_sums(self.terms.data(), self.weights[case].data(), count, size, out)
