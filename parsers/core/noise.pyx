"""The randomness of one thread's training."""

cimport cython


@cython.final
cdef class Noise:
    """`salt` says what is dropped out. It lasts for one sentence, in scoring and in updating."""

    def __init__(self, seed=0):
        self.state = seed % 2**64

    cdef double random(self) noexcept nogil:
        """Uniform in [0, 1), by SplitMix64."""
        self.state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t x = self.state
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL
        x = (x ^ x >> 27) * 0x94D049BB133111EBULL
        return ((x ^ x >> 31) >> 11) / <double>(1ULL << 53)

    cdef void draw_salt(self) noexcept nogil:
        self.salt = <uint32_t>(self.random() * (1ULL << 32))
