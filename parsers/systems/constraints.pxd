cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.state cimport Move, Slot, State
from treeconv.parsers.systems.base cimport System
from treeconv.trees.text cimport Pool, Text


cdef struct GivenPhrase:  # they are numbered in preorder, with the root as 0
    int parent
    int depth
    int end  # behind its last descendant
    int first  # words
    int last
    int head  # the word, or UNKNOWN
    bint is_finished


@cython.final
cdef class Constraints:
    cdef int n
    cdef int root  # the first word that is given as a root, or 0
    cdef vector[int] heads, labels  # by word
    cdef vector[Text] label_names  # by word; empty where none is given
    cdef Pool pool
    cdef vector[GivenPhrase] phrases
    cdef vector[int] lowest  # by word: its parent, or UNKNOWN for a mark that belongs to the root
    cdef vector[int] top_depth  # by word: the depth of the highest phrase that it can head
    cdef vector[int] phrase_heads  # by phrase, as far as the arcs of the current state show them

    cdef void read_state(self, const State* state) noexcept nogil
    cdef int cost(self, System system, const State* state, const Move* move) noexcept nogil
    cdef int arc_cost(self, System system, const Slot* slot_of, const Move* move) noexcept nogil
    cdef int missed_arcs(self, System system, const Slot* slot_of, const Move* move) noexcept nogil
    cdef int phrase_arc_cost(self, const Slot* slot_of, int head, int dependent) noexcept nogil
    cdef int broken_phrases(self, int effects, const Slot* slot_of, const Move* move) noexcept nogil
    cdef int fragments(self, int phrase, const Slot* slot_of, const Move* move) noexcept nogil
    cdef bint contains(self, int phrase, int word) noexcept nogil
