"""A word as features see it: a number, mostly a hash, for each attribute."""

from libc.stdint cimport uint32_t


cdef enum:
    PREFIXES = 4
    SUFFIXES = 5


cdef enum:  # values that are no hash
    UNSET = 0
    OF_NO_WORD = 1
    OF_ROOT = 2
    FIRST_LABEL = 3  # label i has the value FIRST_LABEL + i


# Model files depend on the order, and restorers on the size: see site_features.pyx.
cdef struct Token:
    uint32_t form
    uint32_t lemma
    uint32_t tag
    uint32_t coarse_tag
    uint32_t morph
    uint32_t shape
    uint32_t cased
    uint32_t tag_set  # the tags that the word can have
    uint32_t top  # the highest phrase that it heads
    uint32_t spine  # all those phrases
    uint32_t function
    uint32_t[PREFIXES] prefix
    uint32_t[SUFFIXES] suffix


cdef inline uint32_t* attributes_of(const Token* token) noexcept nogil:
    """Return a token's attributes as an array. `layout.ATTRIBUTES` has their positions."""
    return <uint32_t*>token
