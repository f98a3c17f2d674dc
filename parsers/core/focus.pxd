"""The words and values that feature templates can address at one decision point.

docs/parsers.md explains the names: s0 is the top of the stack, b0 the front of the buffer, and so
on.
"""

from libc.stdint cimport uint32_t
from libc.string cimport memset

from treeconv.parsers.core.state cimport NONE


cdef struct Registers:  # each holds a word, or NONE
    int s0
    int s1
    int s2
    int s3
    int b0
    int b1
    int b2
    int b3
    int gp
    int gg
    int x0
    int x1


cdef struct Values:
    uint32_t distance
    uint32_t history
    uint32_t v0
    uint32_t v1
    uint32_t v2
    uint32_t v3


cdef struct Focus:
    Registers node
    Values value


cdef inline void clear_focus(Focus* focus) noexcept nogil:
    memset(&focus.node, NONE, sizeof(Registers))  # -1 has all bits set
    memset(&focus.value, 0, sizeof(Values))


cdef inline uint32_t bucket(int count) noexcept nogil:
    """Map a count to one of ten ranges, which grow wider as the count grows."""
    return count if count < 6 else 6 if count < 9 else 7 if count < 14 else 8 + (count > 24)


cdef inline uint32_t distance(int left, int right) noexcept nogil:
    """Return the bucketed, signed distance of two words; 0 if one is the root or missing."""
    if left <= 0 or right <= 0:
        return 0
    return bucket(right - left) if left < right else 16 + bucket(left - right)
