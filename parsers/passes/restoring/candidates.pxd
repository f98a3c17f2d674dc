cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.passes.restoring.clues cimport Clues
from treeconv.parsers.passes.restoring.context cimport Context, Site
from treeconv.parsers.passes.restoring.judge cimport MOST_CANDIDATES, Judge
from treeconv.parsers.passes.restoring.outline cimport Part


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
    cdef vector[Clues] clues
    cdef int[MOST_CANDIDATES] targets
    cdef char[MOST_CANDIDATES] are_right
    # The link that is being looked at:
    cdef Judge judge
    cdef const Part* parts
    cdef const Context* contexts
    cdef Site site
    cdef Link link
    cdef int answer, visits, position
    cdef Clues* shared

    cdef int gather(self, Judge judge, const Part* parts, const Context* contexts, Site site,
                    Clues* clues, Link link, int answer) except -1
    cdef int visit(self, int at, int down, bint leftwards) except -1
    cdef int consider(self, int at, int down, bint leftwards) except -1
