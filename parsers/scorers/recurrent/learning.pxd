from libcpp.vector cimport vector

from treeconv.parsers.core.memory cimport Aligned
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.scorers.recurrent.lstm cimport Lstm
from treeconv.parsers.scorers.recurrent.optimizer cimport Optimizer
from treeconv.parsers.scorers.recurrent.readout cimport Readout


cdef struct Embedded:
    int word
    int start  # in the network's embeddings


cdef class LearningLstm(Lstm):
    cdef readonly Optimizer optimizer
    cdef RandomState random_state
    cdef float dropout
    cdef int words  # the bit set of the attributes that name a whole word
    cdef vector[Embedded] used
    cdef vector[vector[float]] dropped  # each layer's outputs, as they were passed on
    cdef Aligned d_vectors, d_gates, d_out, carried

    cdef void drop(self, float* values, int size, int layer) noexcept nogil
    cdef int learn(self) except -1 nogil
    cdef void learn_direction(self, int number, int side) noexcept nogil


cdef class LearningReadout(Readout):
    cdef LearningLstm learner
    cdef vector[float] d_hidden

    cdef void learn(self, const float* gradient) noexcept nogil
