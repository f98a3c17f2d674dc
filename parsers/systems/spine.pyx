"""The spine system (Sartorio, Satta and Nivre 2013).

The stack is the list of the trees' roots up to `b`, and the buffer is the list behind it. A
spine is here a chain of outermost dependents, and has nothing to do with the encoding.
The root comes first.
"""

from treeconv.parsers.core.focus cimport Focus, clear_focus, distance
from treeconv.parsers.core.state cimport NONE, Move, Slot, State, attach, clear_state, slots, unlink
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport (
    Moves,
    System,
    offer,
    offer_left,
    offer_right,
    recent_moves,
)
from treeconv.parsers.systems.gold cimport Gold

from treeconv.parsers.systems.description import Traits

cdef enum:
    SHIFT
    LEFT
    RIGHT


cdef inline int leftwards(const Slot* w, int word) noexcept nogil:
    return w[word].prev if w[word].head == NONE else w[word].head


cdef inline int rightwards(const Slot* w, int word) noexcept nogil:
    return w[word].next if w[word].head == NONE else w[word].head


cdef class Sartorio(System):
    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = ("shift", "left", "right")
        self.traits = Traits(heads_in_play=True, several_sites=True, more_templates=("sartorio",))

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.b = 1

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef const Slot* w = slots(state)
        cdef int b = state.b, s = w[b].prev, word
        if w[b].next != NONE:
            offer(out, SHIFT, s, b)
        if s == NONE or (not s and self.single_root and w[b].next != NONE):
            return 0
        if s:
            offer_left(out, LEFT, s, b)
        word = s
        while word != NONE:
            offer_right(out, RIGHT, word, b)
            word = w[word].rc
        word = w[b].lc if s else NONE
        while word != NONE:
            offer_left(out, LEFT, s, word)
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

    cdef void focus(self, const Token* tokens, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """Table 1, whose s3, s2, s1, q1 and q2 are called s1, s0, b0, b1 and b2 here."""
        cdef const Slot* w = slots(state)
        cdef int top = state.b
        clear_focus(focus)
        focus.node.s0, focus.node.b0 = move.left, move.right
        focus.node.s1 = leftwards(w, focus.node.s0)
        focus.node.s2 = leftwards(w, focus.node.s1)
        focus.node.b1 = rightwards(w, focus.node.b0)
        focus.node.b2 = rightwards(w, focus.node.b1)
        focus.node.b3 = rightwards(w, focus.node.b2)
        focus.node.gp = w[move.left if move.right == top else move.right].head
        focus.node.gg = w[focus.node.gp].head
        focus.value.distance = distance(move.left, move.right)
        focus.value.history = recent_moves(state)
        focus.value.v0 = (focus.node.gp != NONE) + (focus.node.gg != NONE)

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """Lemma 1."""
        cdef int word = state.b, front = slots(state)[word].next
        if move.kind != SHIFT:
            return gold.head[move.dependent] != move.head
        if not word or gold.head[word] >= front:
            return 0
        while word != NONE and gold.rightmost[word] < front:
            word = slots(state)[word].rc
        return word == NONE
