cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus, distance
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.passes.classifier cimport Classifier
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport Pool, Text


cdef class Pass:
    cdef readonly object spec
    cdef readonly int attributes  # the bit set of those that it reads of a token
    cdef public vector[vector[int]] answers  # in training: those of its plan
    cdef list references
    cdef vector[PyObject*] scorers

    cdef Classifier classifier_for(self, context, str name, int classes)
    cdef int prepare(self, Analysis analysis) except -1 nogil
    cdef bint is_needed(self, const Row* rows, int n) noexcept nogil
    cdef int run(self, Analysis analysis) except -1 nogil
    cdef bint score_choices(self, Analysis analysis, int word, float* scores) except -1 nogil
    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil
    cdef int store_predictions(self, Analysis analysis, Example example) except -1 nogil


@cython.final
cdef class Names:
    cdef Pool pool
    cdef vector[Text] each


cdef inline void focus_arc(Focus* focus, int head, int word) noexcept nogil:
    """Address an arc for the features: s0 is the head, b0 the dependent, and v0 the direction."""
    focus.node.s0, focus.node.b0 = head, word
    focus.value.distance = distance(head, word)
    focus.value.v0 = 0 if not head else 1 + (word < head)
