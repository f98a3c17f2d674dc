"""The spine system (Sartorio, Satta and Nivre 2013).

The stack is the list of the trees' roots up to `b`, and the buffer is the list behind it. A
spine is a chain of outermost dependents. The root comes first.
"""

from treeconv.parsers.state cimport (
    B0,
    B3,
    DISTANCE,
    GG,
    GP,
    HISTORY,
    NONE,
    S0,
    S2,
    V0,
    Focus,
    Move,
    Slot,
    State,
    attach,
    clear_focus,
    clear_state,
    distance,
    slots,
    unlink,
)
from treeconv.parsers.systems.base cimport System, offer, offer_left, offer_right
from treeconv.parsers.workspace cimport Gold, Workspace

cdef enum:
    SHIFT
    LEFT
    RIGHT


cdef class Spine(System):
    def __init__(self, single_root):
        super().__init__(single_root)
        self.kinds = ("shift", "left", "right")

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.b = 1

    cdef int moves(self, Workspace work, const State* state) except -1 nogil:
        cdef const Slot* w = slots(state)
        cdef int b = state.b, s = w[b].prev, word
        if w[b].next != NONE:
            offer(work, SHIFT, s, b)
        if s == NONE or (not s and self.single_root and w[b].next != NONE):
            return 0
        if s:
            offer_left(work, LEFT, s, b)
        word = s
        while word != NONE:
            offer_right(work, RIGHT, word, b)
            word = w[word].rc
        word = w[b].lc if s else NONE
        while word != NONE:
            offer_left(work, LEFT, s, word)
            word = w[word].lc

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* w = slots(state)
        cdef int above = move.head
        if move.kind == SHIFT:
            state.b = w[state.b].next
            return
        attach(state, move.head, move.dependent, label)
        while w[above].head > 0:
            above = w[above].head
            w[above].first = min(w[above].first, w[move.dependent].first)
            w[above].last = max(w[above].last, w[move.dependent].last)
        if move.kind == RIGHT:
            state.b = w[state.b].prev
        unlink(w, move.dependent)

    cdef void focus(self, Workspace work, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """Table 1, whose s3, s2, s1, q1 and q2 are called s1, s0, b0, b1 and b2 here."""
        cdef const Slot* w = slots(state)
        cdef int i, at, top = state.b
        clear_focus(focus)
        focus.node[S0], focus.node[B0] = move.left, move.right
        for i in range(S0, S2):
            at = focus.node[i]
            focus.node[i + 1] = w[at].prev if w[at].head == NONE else w[at].head
        for i in range(B0, B3):
            at = focus.node[i]
            focus.node[i + 1] = w[at].next if w[at].head == NONE else w[at].head
        focus.node[GP] = w[move.left if move.right == top else move.right].head
        focus.node[GG] = w[focus.node[GP]].head
        focus.value[DISTANCE] = distance(move.left, move.right)
        focus.value[HISTORY] = state.history & 255
        focus.value[V0] = (focus.node[GP] != NONE) + (focus.node[GG] != NONE)

    cdef int cost(self, Workspace work, const State* state, const Move* move) except? -1 nogil:
        """Lemma 1."""
        cdef const Gold* gold = &work.gold
        cdef int word = state.b, front = slots(state)[word].next
        if move.kind != SHIFT:
            return gold.head[move.dependent] != move.head
        if not word or gold.head[word] >= front:
            return 0
        while word != NONE and gold.rightmost[word] < front:
            word = slots(state)[word].rc
        return word == NONE
