cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.passes.classifier cimport Classifier
from treeconv.parsers.scorers.base cimport Option


cdef enum:  # actions; opening category c is OPEN + c
    STOP
    JOIN_LEFT
    JOIN_RIGHT
    OPEN

cdef enum:
    FLOATING = -1  # the level of a word that belongs to the root
    MAX_SPINE_BEAM = 8
    MAX_CATEGORIES = 1000


cdef struct SpineAnswer:  # a row of the table that `phrase_labels.inventory` makes
    int level
    int function
    int height
    int[1] steps  # and on: the categories, then the edges


cdef struct PartialSpine:  # a spine that is being built
    float score
    int left  # how many dependents remain on each side
    int right
    int height
    int idle  # phrases opened since a dependent last joined
    int joined  # the last dependent to join the current phrase
    int sides  # which sides have joined it
    uint32_t category
    uint32_t below
    uint32_t spine
    int step  # its last action in the trail
    bint done


cdef struct Action:
    int before  # in the trail
    int action


@cython.final
cdef class SpineBuilder:
    cdef Classifier classifier
    cdef int width
    cdef vector[int] left, right  # the current head's dependents, outermost first
    cdef vector[Action] trail
    cdef vector[Option] possible
    cdef const char* is_open  # in training: by word, whether its spine may go on; or NULL
    # One sentence's results:
    cdef vector[int] level, start, height  # by word
    cdef vector[int] categories  # each word's from its `start` on

    cdef int begin(self, int n) except -1 nogil
    cdef int grow(self, Analysis analysis, int head, const SpineAnswer** answers) except -1 nogil
    cdef int unless_open(self, int word, int answer) noexcept nogil
    cdef int right_action(self, const PartialSpine* partial, int head,
                          const SpineAnswer** answers) noexcept nogil
    cdef int list_actions(self, const PartialSpine* partial, int answer) except -1 nogil
    cdef void set_focus(self, Analysis analysis, const PartialSpine* partial, int head,
                        Focus* focus) noexcept nogil
    cdef int act(self, PartialSpine* partial, int action) except -1 nogil
    cdef int search(self, Analysis analysis, int head, PartialSpine* start) except -1 nogil
    cdef int keep(self, PartialSpine* partial, int head) except -1 nogil
