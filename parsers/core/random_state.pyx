"""The random number generator of one training thread."""

cimport cython


@cython.final
cdef class RandomState:
    """A seeded generator. `dropout_seed` selects the features that are dropped out.

    It is drawn once for each sentence, so that scoring and updating drop the same ones.
    """

    def __init__(self, seed=0):
        self.state = seed % 2**64

    cdef double random(self) noexcept nogil:
        """Return a uniform number in [0, 1), using SplitMix64."""
        self.state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t x = self.state
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
        x = (x ^ x >> 27) * 0x94D049BB133111EBULL
        return ((x ^ x >> 31) >> 11) / <double>(1ULL << 53)

    cdef void draw_dropout_seed(self) noexcept nogil:
        self.dropout_seed = <uint32_t>(self.random() * (1ULL << 32))
