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
    int16_t prev  # the linked list of the words on the stack and in the buffer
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
    int headless  # how many words have no head yet
    int budget  # how many more moves may be made that neither attach nor consume a word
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
    """Return the label of a word's arc, or -1."""
    return slot.label - 1


cdef inline size_t state_size(int n) noexcept nogil:
    """Return the size of a state for `n` words, in units of sizeof(State), which equals
    sizeof(Slot).
    """
    return n + 3


cdef inline void copy_state(State* to, const State* source) noexcept nogil:
    memcpy(to, source, state_size(source.n) * sizeof(State))


cdef inline void clear_state(State* state, int n, bint root_last) noexcept nogil:
    """Reset a state: no arcs, and all words in the list, with the root before or behind them."""
    cdef Slot* slot_of = slots(state)
    cdef int i
    state.n = state.headless = n
    state.s = state.b = NONE
    state.depth = state.budget = state.history = state.flag = 0
    for i in range(-1, n + 1):
        slot_of[i] = Slot(
            NONE, i - 1, i + 1, NONE, NONE, NONE, NONE, NONE, NONE, i, i, 0, 0, 0, 0, 0
        )
    slot_of[NONE].prev = slot_of[NONE].next = slot_of[n].next = slot_of[NONE].label = NONE
    if root_last and n:
        slot_of[1].prev = slot_of[0].next = NONE
        slot_of[n].next, slot_of[0].prev = 0, n


cdef inline void unlink(Slot* slot_of, int word) noexcept nogil:
    """Remove a word from the list of those on the stack and in the buffer."""
    if slot_of[word].prev != NONE:
        slot_of[slot_of[word].prev].next = slot_of[word].next
    if slot_of[word].next != NONE:
        slot_of[slot_of[word].next].prev = slot_of[word].prev


cdef inline void attach(State* state, int head, int dependent, int label) noexcept nogil:
    """Add an arc, and update the head's outermost dependents, counts, label sets and span."""
    cdef Slot* slot_of = slots(state)
    cdef Slot* h = &slot_of[head]
    cdef Slot* d = &slot_of[dependent]
    cdef int outer = NONE, inner
    d.head, d.label = head, label + 1
    state.headless -= 1
    if dependent < head:
        inner = h.lc
        while inner != NONE and inner < dependent:
            outer, inner = inner, slot_of[inner].rs
        d.ls, d.rs = outer, inner
        if outer == NONE:
            h.lc = dependent
        h.left_count += 1
        h.left_labels |= 1 << (<unsigned>label % LABEL_BITS)
    else:
        inner = h.rc
        while inner > dependent:
            outer, inner = inner, slot_of[inner].ls
        d.ls, d.rs = inner, outer
        if outer == NONE:
            h.rc = dependent
        h.right_count += 1
        h.right_labels |= 1 << (<unsigned>label % LABEL_BITS)
    if d.ls != NONE:
        slot_of[d.ls].rs = dependent
    if d.rs != NONE:
        slot_of[d.rs].ls = dependent
    h.lc2, h.rc2 = slot_of[h.lc].rs, slot_of[h.rc].ls
    if head:
        h.first, h.last = min(h.first, d.first), max(h.last, d.last)


cdef inline bint dominates(const Slot* slot_of, int ancestor, int word) noexcept nogil:
    while word != NONE and word != ancestor:
        word = slot_of[word].head
    return word == ancestor
