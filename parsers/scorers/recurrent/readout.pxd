from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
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
    cdef vector[float] hidden, logits

    cdef int embedding(self, int feature) noexcept nogil
    cdef int share(self, int number) noexcept nogil
    cdef void read_site(self, Analysis analysis, const Decision* decision, int site) noexcept nogil
    cdef int read(self, Analysis analysis, const Decision* decision) except -1 nogil
    cdef float log_mass(self, Options options) noexcept nogil
