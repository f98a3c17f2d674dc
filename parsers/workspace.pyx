"""The memory that one thread reuses from sentence to sentence."""

cimport cython

from treeconv.parsers.state cimport state_size


@cython.final
cdef class Workspace:
    def __init__(self, uint64_t seed=0):
        self.random_state = seed

    cdef void resize(self, int n) noexcept nogil:
        self.n = n
        if self.token_store.size() < n + 2:
            self.token_store.resize(n + 2)
            self.state_store.resize(2 * state_size(n))
        self.tokens = self.token_store.data() + 1
        self.state = self.state_store.data()
        self.scratch = self.state + state_size(n)

    cdef void set_gold(self, int* heads, int* labels) noexcept nogil:
        cdef int size = self.n + 1, word
        self.gold_store.assign(4 * size, 0)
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
