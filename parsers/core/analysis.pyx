"""What is known so far of the sentence that one thread is working on."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from treeconv.parsers.core.state cimport NONE, Slot, attach, clear_state, slots, state_size
from treeconv.trees.growing cimport fill


cdef extern from "treeconv/parsers/core/clock.h" namespace "treeconv" nogil:
    double seconds()

cdef enum:
    STEPS_PER_CLOCK = 100
cdef double ANSWER_SECONDS = 0.2  # taking the GIL more often would slow threads down


class Cancelled(Exception):
    """Ends a thread's work when nobody waits for it any more."""


@cython.final
cdef class Analysis:
    """The working state of one sentence: its tokens, the parser state, and the chosen moves.

    The passes and the search hand their results to each other through this object.
    """

    cdef int begin(self, int n) except -1 nogil:
        """Start a new sentence of `n` words, and allocate memory for it if need be."""
        self.n, self.words_tagged, self.has_predicted_lemmas = n, 0, False
        self.serial += 1
        if self.token_store.size() < n + 2:
            self.state_store.resize(state_size(n))
            self.token_store.resize(n + 2)
        self.tokens = self.token_store.data() - NONE
        self.state = self.state_store.data()
        if self.notes_surprisals:
            fill(self.tag_surprisals, n + 1, 0)
            fill(self.label_surprisals, n + 1, 0)

    cdef int set_tree(self, const int* heads, const int* labels) except -1 nogil:
        """Make `state` a finished tree; the arrays count from 1."""
        cdef int word
        clear_state(self.state, self.n, False)
        for word in range(1, self.n + 1):
            attach(self.state, heads[word], word, labels[word])
        self.order_tree()

    cdef int order_tree(self) except -1 nogil:
        """Fill `order` from a finished tree, and bring the edges of its subtrees up to date."""
        cdef Slot* slot_of = slots(self.state)
        cdef int i, count = 1, word, head
        self.order.resize(self.n + 1)
        cdef int* order = self.order.data()
        order[0] = 0
        for i in range(self.n + 1):
            word = slot_of[order[i]].rc
            while word != NONE:
                order[count], word = word, slot_of[word].ls
                count += 1
            word = slot_of[order[i]].lc
            while word != NONE:
                order[count], word = word, slot_of[word].rs
                count += 1
        for i in range(self.n, 0, -1):
            word = order[i]
            head = slot_of[word].head
            if head:
                slot_of[head].first = min(slot_of[head].first, slot_of[word].first)
                slot_of[head].last = max(slot_of[head].last, slot_of[word].last)

    cdef int answer_signals(self) except -1 nogil:
        """Raise an exception if Ctrl-C was pressed or the work was cancelled."""
        self.until_clock = STEPS_PER_CLOCK
        if seconds() < self.answered + ANSWER_SECONDS:
            return 0
        self.answered = seconds()
        with gil:
            PyErr_CheckSignals()
            if self.cancelled:
                raise Cancelled
        return 0
