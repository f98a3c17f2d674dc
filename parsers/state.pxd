"""A parser state: one block of memory, so that a search copies it with one memcpy."""

from libc.stdint cimport int16_t, uint32_t, uint64_t
from libc.string cimport memcpy


cdef enum:
    NONE = -1  # no word; it has a slot and a token, so that addresses need no checks
    MAX_LENGTH = 2000  # longer sentences are parsed in pieces


cdef struct Slot:  # features.pyx reads the fields by position, as templates.SLOT_FIELDS lists them
    int16_t head
    int16_t prev  # the list of words that are still in play
    int16_t next
    int16_t lc  # outermost dependent on the left, and on the right
    int16_t rc
    int16_t lc2
    int16_t rc2
    int16_t ls  # neighbours among the head's dependents on the same side
    int16_t rs
    int16_t first  # the edges of the subtree
    int16_t last
    int16_t label
    int16_t left_count
    int16_t right_count
    int16_t left_labels  # bit sets
    int16_t right_labels


cdef struct State:  # followed by the slots of NONE, the root (0) and the words
    int n
    int s  # the words in focus; each system says what they mean
    int b
    int depth
    int headless
    int budget  # how many more moves may be made that bring the end no nearer
    int history  # the kinds of the last moves
    int flag


cdef enum:  # columns of Token, as templates.COLUMNS lists them
    FORM
    LEMMA
    TAG
    COARSE_TAG
    MORPH
    SHAPE
    CASED
    TAG_SET
    TOP
    SPINE
    FUNCTION
    PREFIX  # four of them
    SUFFIX = PREFIX + 4  # five of them
    COLUMNS = SUFFIX + 5


cdef struct Token:
    uint32_t[COLUMNS] column


cdef enum:  # registers of Focus, as templates.REGISTERS lists them
    S0
    S1
    S2
    S3
    B0
    B1
    B2
    B3
    GP
    GG
    X0
    X1
    REGISTERS

cdef enum:  # values of Focus, as templates.VALUES lists them
    DISTANCE
    HISTORY
    V0
    V1
    V2
    V3
    VALUES


cdef struct Focus:  # what features can address
    int[REGISTERS] node
    uint32_t[VALUES] value


cdef struct Move:
    int16_t kind
    int16_t column  # of the weights; it stands for the kind and the label
    int16_t left  # the site: moves with the same one share their features
    int16_t right
    int16_t head  # the arc that the move builds, or NONE
    int16_t dependent


cdef inline Slot* slots(const State* state) noexcept nogil:
    return <Slot*>(state + 1) + 1


cdef inline size_t state_size(int n) noexcept nogil:
    """In units of sizeof(State), which is also the size of a Slot."""
    return n + 3


cdef inline void copy_state(State* to, const State* source) noexcept nogil:
    memcpy(to, source, state_size(source.n) * sizeof(State))


cdef inline void clear_state(State* state, int n, bint root_last) noexcept nogil:
    """No arcs, and all words in the list, with the root before or behind them."""
    cdef Slot* w = slots(state)
    cdef int i
    state.n = state.headless = n
    state.s = state.b = NONE
    state.depth = state.budget = state.history = state.flag = 0
    for i in range(-1, n + 1):
        w[i] = Slot(NONE, i - 1, i + 1, NONE, NONE, NONE, NONE, NONE, NONE, i, i, 0, 0, 0, 0, 0)
    w[NONE].prev = w[NONE].next = w[n].next = w[NONE].label = NONE
    if root_last and n:
        w[1].prev = w[0].next = NONE
        w[n].next, w[0].prev = 0, n


cdef inline void unlink(Slot* w, int word) noexcept nogil:
    if w[word].prev != NONE:
        w[w[word].prev].next = w[word].next
    if w[word].next != NONE:
        w[w[word].next].prev = w[word].prev


cdef inline void attach(State* state, int head, int dependent, int label) noexcept nogil:
    cdef Slot* w = slots(state)
    cdef Slot* h = &w[head]
    cdef Slot* d = &w[dependent]
    cdef int outer = NONE, inner
    d.head, d.label = head, label + 1
    state.headless -= 1
    if dependent < head:
        inner = h.lc
        while inner != NONE and inner < dependent:
            outer, inner = inner, w[inner].rs
        d.ls, d.rs = outer, inner
        if outer == NONE:
            h.lc = dependent
        h.left_count += 1
        h.left_labels |= 1 << (label & 15)
    else:
        inner = h.rc
        while inner > dependent:
            outer, inner = inner, w[inner].ls
        d.ls, d.rs = inner, outer
        if outer == NONE:
            h.rc = dependent
        h.right_count += 1
        h.right_labels |= 1 << (label & 15)
    if d.ls != NONE:
        w[d.ls].rs = dependent
    if d.rs != NONE:
        w[d.rs].ls = dependent
    h.lc2, h.rc2 = w[h.lc].rs, w[h.rc].ls
    if head:
        h.first, h.last = min(h.first, d.first), max(h.last, d.last)


cdef inline bint dominates(const Slot* w, int ancestor, int word) noexcept nogil:
    while word != NONE and word != ancestor:
        word = w[word].head
    return word == ancestor


cdef inline uint32_t bucket(int count) noexcept nogil:
    return count if count < 6 else 6 if count < 9 else 7 if count < 14 else 8 + (count > 24)


cdef inline uint32_t distance(int left, int right) noexcept nogil:
    if left <= 0 or right <= 0:
        return 0
    return bucket(right - left) if left < right else 16 + bucket(left - right)


cdef inline void clear_focus(Focus* focus) noexcept nogil:
    cdef int i
    for i in range(REGISTERS):
        focus.node[i] = NONE
    for i in range(VALUES):
        focus.value[i] = 0


cdef inline uint32_t mix(uint32_t a, uint32_t b) noexcept nogil:
    """A hash of two values. Model files depend on it."""
    cdef uint64_t x = (<uint64_t>b << 32 | a) * 0x9E3779B97F4A7C15ULL
    return (x ^ x >> 32) * 0xD6E8FEB86659FD93ULL >> 32
