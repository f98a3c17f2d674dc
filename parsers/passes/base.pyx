"""The interface of a pass."""

cimport cython

from treeconv.parsers.scorers.base cimport Scorer
from treeconv.trees.text cimport view


cdef class Pass:
    """It has scratch memory, so it serves one thread."""

    def __init__(self, spec):
        self.spec, self.owned = spec, []

    cdef Classifier classifier_for(self, context, str name, int classes):
        """A pass gets each of its classifiers here."""
        cdef Classifier classifier = context.classifiers[name]
        if classifier.classes != classes:
            raise ValueError(f"the classifier {name} does not fit its pass")
        self.owned.append(classifier)
        if classifier.scorer is not None:
            self.scorers.push_back(<PyObject*>classifier.scorer)
            self.attributes |= classifier.scorer.attributes
        return classifier

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        """Precedes `run`, `teach` and `guess`."""
        cdef size_t i
        for i in range(self.scorers.size()):
            (<Scorer>self.scorers[i]).prepare(analysis)

    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil:
        """Asked before the words are read, so that only needed attributes are worked out."""
        return True

    cdef int run(self, Analysis analysis) except -1 nogil:
        pass

    cdef int teach(self, Analysis analysis, Example example, Noise noise) except -1 nogil:
        """Make the decisions for an example whose tokens are read, with the right answers."""
        pass

    cdef int guess(self, Analysis analysis, Example example) except -1 nogil:
        """Note in an example that it has not been trained on what it would predict."""
        pass


@cython.final
cdef class Names:
    """Strings that can be read without the GIL."""

    def __init__(self, names):
        if not names:
            raise ValueError("no labels")
        for name in names:
            self.each.push_back(self.pool.keep(view(name)))
