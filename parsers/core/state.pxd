"""A parser state: one block of memory, so that a search copies it with one memcpy."""

from libc.stdint cimport int16_t
from libc.string cimport memcpy


cdef enum:
    NONE = -1  # no word; it has a slot and a token, so that addresses need no checks
    MAX_LENGTH = 2000  # longer sentences are parsed in pieces
    MAX_LABEL = 32000  # labels and columns are kept in 16 bits
    LABEL_BITS = 16  # in a set of labels


cdef struct Slot:  # one word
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
    int16_t label  # as `label_of` reads it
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


cdef struct Move:
    int16_t kind
    int16_t column  # of the weights; it stands for the kind and the label
    int16_t left  # the site: moves with the same one share their features
    int16_t right
    int16_t head  # the arc that the move builds, or NONE
    int16_t dependent


cdef inline Slot* slots(const State* state) noexcept nogil:
    return <Slot*>(state + 1) + 1


cdef inline int label_of(const Slot* slot) noexcept nogil:
    """The label of a word's arc, or -1."""
    return slot.label - 1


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
        h.left_labels |= 1 << (<unsigned>label % LABEL_BITS)
    else:
        inner = h.rc
        while inner > dependent:
            outer, inner = inner, w[inner].ls
        d.ls, d.rs = inner, outer
        if outer == NONE:
            h.rc = dependent
        h.right_count += 1
        h.right_labels |= 1 << (<unsigned>label % LABEL_BITS)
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
