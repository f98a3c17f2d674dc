cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.passes.restoring.classifier cimport MOST_CANDIDATES, TraceClassifier
from treeconv.parsers.passes.restoring.context cimport NodeContext, Site
from treeconv.parsers.passes.restoring.overt_tree cimport OvertNode
from treeconv.parsers.passes.restoring.site_features cimport SiteFeatures


cdef enum:  # as the answer for a link
    NO_TARGET = 0
    UNKNOWN_TARGET = -1


cdef struct Link:
    uint32_t kind
    uint32_t label
    uint32_t category  # of what is added
    uint32_t function
    bint is_edge


@cython.final
cdef class Candidates:
    cdef int count
    cdef vector[SiteFeatures] site_features
    cdef int[MOST_CANDIDATES] targets
    cdef char[MOST_CANDIDATES] are_right
    # The link that is being looked at:
    cdef TraceClassifier classifier
    cdef const OvertNode* overt_nodes
    cdef const NodeContext* contexts
    cdef Site site
    cdef Link link
    cdef int answer, visits, position
    cdef SiteFeatures* shared

    cdef int gather(self, TraceClassifier classifier, const OvertNode* overt_nodes,
                    const NodeContext* contexts, Site site,
                    SiteFeatures* site_features, Link link, int answer) except -1
    cdef int visit(self, int at, int down, bint leftwards) except -1
    cdef int consider(self, int at, int down, bint leftwards) except -1
