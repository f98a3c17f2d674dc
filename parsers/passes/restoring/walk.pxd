cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.passes.restoring.candidates cimport Candidates, Link
from treeconv.parsers.passes.restoring.clues cimport Clues
from treeconv.parsers.passes.restoring.context cimport Context, Site
from treeconv.parsers.passes.restoring.judge cimport Judge
from treeconv.parsers.passes.restoring.outline cimport Looks, Outline, Outliner


cdef struct Kind:  # a fragment, or the function of a secondary edge
    Looks looks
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
    cdef readonly Outliner outliner
    cdef vector[Kind] fragments, functions
    cdef vector[Link] links
    cdef KeyMap fillers
    cdef Outline outline
    cdef vector[Context] contexts
    cdef Additions found
    cdef const Additions* answers
    cdef Candidates candidates
    cdef Clues clues

    cdef int run(self, Judge empties, Judge edges, const Additions* answers) except -1
    cdef void enter(self, int phrase) noexcept
    cdef inline int try_site(self, Judge judge, Site site, bint is_edge) except -1
    cdef int add_at(self, Judge judge, Site site, bint is_edge) except -1
    cdef const Addition* answer_at(self, Site site, bint is_edge, int number) noexcept
    cdef int choose_target(self, Judge judge, Site site, Link link, int answer) except -1
    cdef int splice(self, Site site, const Kind* kind, int identity) except -1
