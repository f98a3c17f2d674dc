from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.memory cimport Aligned
from treeconv.parsers.core.state cimport NONE
from treeconv.parsers.features.extraction cimport Features
from treeconv.parsers.scorers.base cimport Decision, Options, Scorer
from treeconv.parsers.scorers.recurrent.lstm cimport Lstm
from treeconv.parsers.scorers.recurrent.network cimport ReadoutWeights


cdef class Readout(Scorer):
    cdef Lstm lstm
    cdef Features features
    cdef ReadoutWeights weights
    cdef bint normalized
    cdef int size, mask
    cdef int stride  # of a site's row in `logits`
    cdef Aligned hidden, logits
    cdef vector[const float*] rows  # that add up to `hidden`

    cdef int list_rows(self, Analysis analysis, const Decision* decision, int site) noexcept nogil
    cdef void read_rows(self, int count, float* logits) noexcept nogil
    cdef int read_options(self, Analysis analysis, const Decision* decision) except -1 nogil
    cdef void read_site(self, Analysis analysis, const Decision* decision, int site) noexcept nogil
    cdef int read(self, Analysis analysis, const Decision* decision) except -1 nogil
    cdef float log_mass(self, Options options) noexcept nogil


cdef inline int embedding_of(Readout readout, int feature) noexcept nogil:
    """Return where an extracted feature's embedding begins among the network's embeddings."""
    return readout.weights.table + (readout.features.values[feature] & readout.mask) * readout.size


cdef inline int share_of(Readout readout, int number) noexcept nogil:
    """Return where an addressed word's projection begins in the LSTM's vectors; -1 if there is no
    word.
    """
    cdef int word = readout.features.words[readout.features.vectors[number]]
    if word == NONE:
        return -1
    return word * readout.lstm.network.outputs + readout.weights.first + number * readout.size
