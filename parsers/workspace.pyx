"""The memory that one thread reuses from sentence to sentence."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from treeconv.parsers.state cimport state_size
from treeconv.trees.growing cimport fill


cdef extern from "treeconv/parsers/clock.h" namespace "treeconv" nogil:
    double seconds()

cdef enum:
    STEPS_PER_CLOCK = 100
cdef double ANSWER_SECONDS = 0.2  # taking the GIL more often would slow threads down


class Cancelled(Exception):
    """Ends a thread's work when nobody waits for it any more."""


@cython.final
cdef class Workspace:
    def __init__(self, uint64_t seed=0):
        self.random_state = seed

    cdef int resize(self, int n) except -1 nogil:
        self.n = n
        if self.token_store.size() < n + 2:
            self.state_store.resize(2 * state_size(n))
            self.token_store.resize(n + 2)
        self.tokens = self.token_store.data() + 1
        self.state = self.state_store.data()
        self.scratch = self.state + state_size(n)

    cdef int set_gold(self, int* heads, int* labels) except -1 nogil:
        cdef int size = self.n + 1, word
        fill(self.gold_store, 4 * size, 0)
        cdef int* store = self.gold_store.data()
        self.gold = Gold(
            self.n, heads, labels, store, store + size, store + 2 * size, store + 3 * size, NULL, 0
        )
        for word in range(1, size):
            self.gold.dependents[heads[word]] += 1
            self.gold.rightmost[heads[word]] = word

    cdef double random(self) noexcept nogil:
        """Uniform in [0, 1), by SplitMix64."""
        self.random_state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t x = self.random_state
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
        x = (x ^ x >> 27) * 0x94D049BB133111EBULL
        return ((x ^ x >> 31) >> 11) / 9007199254740992.0

    cdef int answer_signals(self) except -1 nogil:
        self.until_clock = STEPS_PER_CLOCK
        if seconds() < self.answered + ANSWER_SECONDS:
            return 0
        self.answered = seconds()
        with gil:
            PyErr_CheckSignals()
            if self.cancelled:
                raise Cancelled
        return 0
