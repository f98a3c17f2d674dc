from libc.stdint cimport uint32_t

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.passes.classifier cimport Classifier
from treeconv.parsers.passes.restoring.site_features cimport SiteFeatures
from treeconv.parsers.scorers.linear.weights cimport Linear


cdef enum:
    KEYS = 6  # of a site or a candidate
    MOST_CANDIDATES = 48


cdef class TraceClassifier:
    cdef Linear sites, links
    cdef Classifier kinds
    cdef KeyMap open_keys, closed_keys
    cdef float least_chance
    cdef float chance  # of the last choice
    cdef float[MOST_CANDIDATES] chances  # of the last link's candidates
    cdef Analysis analysis
    cdef Focus focus

    cdef float score(self, Linear weights, const SiteFeatures* site_features) noexcept
    cdef bint admits(self, const uint32_t* keys, bint is_right) except -1
    cdef bint adds(self, const SiteFeatures* site_features, bint answer) except -1
    cdef int kind(self, const SiteFeatures* site_features, int answer) except -1
    cdef int target(
        self, const SiteFeatures* candidates, int count, const char* are_right
    ) except -1
