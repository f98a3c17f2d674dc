"""The interface of a pass, which is a step before or after the search, such as the tagger."""

cimport cython

from treeconv.parsers.scorers.base cimport Scorer
from treeconv.trees.text cimport view


cdef class Pass:
    """The base class of all passes. An instance has scratch memory, so it serves one thread."""

    def __init__(self, spec):
        self.spec, self.references = spec, []

    cdef Classifier classifier_for(self, context, str name, int classes):
        """Return the named classifier from `context`, and register its scorer with this pass."""
        cdef Classifier classifier = context.classifiers[name]
        if classifier.classes != classes:
            raise ValueError(f"the classifier {name} does not fit its pass")
        self.references.append(classifier)
        if classifier.scorer is not None:
            self.scorers.push_back(<PyObject*>classifier.scorer)
            self.attributes |= classifier.scorer.attributes
        return classifier

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        """Let the scorers prepare for a sentence.

        This precedes `run`, `learn_from` and `store_predictions`.
        """
        cdef size_t i
        for i in range(self.scorers.size()):
            (<Scorer>self.scorers[i]).prepare(analysis)

    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil:
        """Return whether a sentence needs this pass.

        This is asked before the tokens are made, so that only needed attributes are computed.
        """
        return True

    cdef int run(self, Analysis analysis) except -1 nogil:
        pass

    cdef bint score_choices(self, Analysis analysis, int word, float* scores) except -1 nogil:
        """Fill in a score in nats for each label or tag class that `run` could give a word.

        Return False if this pass has no such scores.
        """
        return False

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        """Train on an example whose tokens are loaded: make each decision with its gold answer."""
        pass

    cdef int store_predictions(self, Analysis analysis, Example example) except -1 nogil:
        """Store this pass's predictions in an example that it was not trained on, for
        jackknifing.
        """
        pass


@cython.final
cdef class Names:
    """A list of strings that can be read without the GIL."""

    def __init__(self, names):
        if not names:
            raise ValueError("no labels")
        for name in names:
            self.each.push_back(self.pool.keep(view(name)))
