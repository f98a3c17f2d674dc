"""The hash functions for features and texts. Saved models depend on them, so they must
not change.
"""

from libc.stdint cimport uint32_t, uint64_t

from treeconv.trees.text cimport Text


cdef extern from "treeconv/parsers/core/keymap.h" namespace "treeconv" nogil:
    cdef cppclass KeyMap:
        uint32_t get(uint32_t)
        const void* address_for(uint32_t)
        void set(uint32_t, uint32_t) except +


cdef inline uint32_t mix(uint32_t a, uint32_t b) noexcept nogil:
    cdef uint64_t x = (<uint64_t>b << 32 | a) * 0x9E3779B97F4A7C15ULL
    return (x ^ x >> 32) * 0xD6E8FEB86659FD93ULL >> 32


cdef inline uint32_t text_key(Text text) noexcept nogil:
    return <uint32_t>(text.hash() >> 16)
