from libc.stdint cimport uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.features cimport Features
from treeconv.parsers.keymap cimport KeyMap
from treeconv.parsers.lexicon cimport Example, Lexicon
from treeconv.parsers.network cimport Readout
from treeconv.parsers.state cimport Focus
from treeconv.parsers.weights cimport Learner, Table
from treeconv.parsers.workspace cimport Workspace


cdef class Choices:
    cdef KeyMap starts
    cdef vector[int] lists  # each is its length and then its classes; the first has them all

    cdef const int* find(self, uint32_t key) noexcept nogil


cdef class Classifier:
    cdef readonly Features features
    cdef readonly Table weights
    cdef readonly int classes
    cdef Choices choices
    cdef Learner learner
    cdef Readout readout
    cdef bint counting
    cdef unordered_map[uint64_t, int] counts

    cdef const int* options(self, uint32_t key, uint32_t fallback, int gold) except NULL nogil
    cdef int score(self, Workspace work, const Focus* focus, const int* options) except? -1 nogil
    cdef int decide(self, Workspace work, const Focus* focus, const int* options,
                    int gold) except? -1 nogil
    cdef int teach_readout(self, Workspace work, const Focus* focus, const int* options,
                           int gold) except -1 nogil


cdef class Stage:
    cdef readonly dict classifiers
    cdef readonly int columns

    cdef int teach(self, Workspace work, Example example) except -1 nogil
