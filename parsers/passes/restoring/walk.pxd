cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.passes.restoring.candidates cimport Candidates, Link
from treeconv.parsers.passes.restoring.classifier cimport TraceClassifier
from treeconv.parsers.passes.restoring.context cimport NodeContext, Site
from treeconv.parsers.passes.restoring.overt_tree cimport NodeFeatures, OvertTree, OvertTreeBuilder
from treeconv.parsers.passes.restoring.site_features cimport SiteFeatures


cdef struct AdditionKind:  # a fragment, or the function of a secondary edge
    NodeFeatures features
    uint32_t roles  # that it gives its parent
    int first_link  # in `Walk.links`; one for each leaf that can have an antecedent
    int links


cdef struct Addition:
    Site site  # between parts of the outline
    int kind  # a number among the fragments, or the functions
    int identity  # the part that a fragment has become; in an answer, what links call it
    int first_target  # in `Additions.targets`; one for each link


cdef struct Additions:
    vector[Addition] empties
    vector[Addition] edges
    vector[int] targets


@cython.final
cdef class Walk:
    cdef readonly OvertTreeBuilder tree_builder
    cdef vector[AdditionKind] fragments, functions
    cdef vector[Link] links
    cdef KeyMap fillers
    cdef OvertTree overt_tree
    cdef vector[NodeContext] contexts
    cdef Additions found
    cdef const Additions* answers
    cdef Candidates candidates
    cdef SiteFeatures site_features

    cdef int run(
        self, TraceClassifier empties, TraceClassifier edges, const Additions* answers
    ) except -1
    cdef void enter(self, int phrase) noexcept
    cdef inline int try_site(self, TraceClassifier classifier, Site site, bint is_edge) except -1
    cdef int add_at(self, TraceClassifier classifier, Site site, bint is_edge) except -1
    cdef const Addition* answer_at(self, Site site, bint is_edge, int number) noexcept
    cdef int choose_target(
        self, TraceClassifier classifier, Site site, Link link, int answer
    ) except -1
    cdef int splice(self, Site site, const AdditionKind* kind, int identity) except -1
