"""How two words are related in the source tree of a conversion. Saved models depend on it."""

from libc.stdint cimport uint32_t
from libc.string cimport memset

from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.source_tree cimport MAX_LINKS, SourceWord
from treeconv.parsers.core.state cimport NONE


cdef enum:
    LONGEST_CLIMB = 12  # arcs; words that are further apart count as unrelated
    LONGEST_PATH = 3  # arcs whose labels `path` holds
    COUNTED_ARCS = 3  # on each side of the common ancestor


cdef struct SourceRelation:  # docs/conversion.md explains the fields
    uint32_t relation
    uint32_t path
    uint32_t common
    uint32_t branches
    uint32_t pending
    uint32_t coindexed


cdef inline uint32_t place_of(int word, int left, int right) noexcept nogil:
    """Return where a word stands among two others: 0 for the root, and else from 1 to 5."""
    if word <= 0:
        return 0
    return 1 + (word >= left) + (word > left) + (word >= right) + (word > right)


cdef inline uint32_t pending_arcs(const SourceWord* words, int a, int b) noexcept nogil:
    """Return where the heads of two words are, and how far their subtrees reach."""
    cdef int right = b if b else 1 << 30  # most systems put the root last
    cdef const SourceWord* first = &words[a]
    cdef const SourceWord* second = &words[b]
    return (
        1 | place_of(first.steps.head, a, right) << 1 | place_of(second.steps.head, a, right) << 4
        | (first.steps.last >= right) << 7 | (first.steps.rc > right) << 8
        | (second.steps.first <= a) << 9 | (0 < second.steps.lc < a) << 10
    )


cdef inline uint32_t link_between(const SourceWord* words, int a, int b) noexcept nogil:
    cdef int i
    for i in range(MAX_LINKS):
        if words[a].linked[i] == b:
            return words[a].link_labels[i]
        if words[b].linked[i] == a:
            return ~words[b].link_labels[i]
    return 0


cdef inline void relate(const SourceWord* words, int a, int b, SourceRelation* out) noexcept nogil:
    """Describe the way from the source word `a` up to the common ancestor, and down to `b`."""
    cdef int up = 0, down = 0, left = NONE, right = NONE, left_level, right_level
    cdef uint32_t up_labels = 0, down_labels = 0
    cdef const SourceWord* outer
    memset(out, 0, sizeof(SourceRelation))
    if a == NONE or b == NONE:
        return
    out.pending, out.coindexed = pending_arcs(words, a, b), link_between(words, a, b)
    while a != b:
        if up + down == LONGEST_CLIMB:
            out.relation = out.path = out.common = out.branches = 1
            return
        if words[a].depth >= words[b].depth:
            up_labels = 31 * up_labels + words[a].attributes.label
            left, a, up = a, words[a].steps.head, up + 1
        else:
            down_labels = 31 * down_labels + words[b].attributes.label
            right, b, down = b, words[b].steps.head, down + 1
    left_level = words[left].level if up else -1
    right_level = words[right].level if down else -1
    out.relation = (
        2 | min(up, <int>COUNTED_ARCS) << 2 | min(down, <int>COUNTED_ARCS) << 4 | (a == 0) << 6
    )
    if up and down:
        out.relation |= (left_level < right_level) << 7 | (left_level > right_level) << 8
    out.path = out.relation
    if up + down <= LONGEST_PATH:
        out.path += mix(up_labels, down_labels)
    if not (up or down):
        return
    outer = &words[left] if left_level >= right_level else &words[right]
    out.common = outer.parent_category
    out.branches = out.common + mix(
        words[left].attributes.label if left_level == outer.level else outer.head_category,
        words[right].attributes.label if right_level == outer.level else outer.head_category,
    )
