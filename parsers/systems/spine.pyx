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


cdef inline int leftwards(const Slot* slot_of, int word) noexcept nogil:
    return slot_of[word].prev if slot_of[word].head == NONE else slot_of[word].head


cdef inline int rightwards(const Slot* slot_of, int word) noexcept nogil:
    return slot_of[word].next if slot_of[word].head == NONE else slot_of[word].head


cdef class Sartorio(System):
    """The spine transition system of Sartorio, Satta and Nivre (2013)."""

    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = ("shift", "left", "right")
        self.traits = Traits(
            keeps_attached_words=True, several_sites=True, more_templates=("sartorio",)
        )

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.b = 1

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int b = state.b, s = slot_of[b].prev, word
        if slot_of[b].next != NONE:
            offer(out, SHIFT, s, b)
        if s == NONE or (not s and self.single_root and slot_of[b].next != NONE):
            return 0
        if s:
            offer_left(out, LEFT, s, b)
        word = s
        while word != NONE:
            offer_right(out, RIGHT, word, b)
            word = slot_of[word].rc
        word = slot_of[b].lc if s else NONE
        while word != NONE:
            offer_left(out, LEFT, s, word)
            word = slot_of[word].lc

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* slot_of = slots(state)
        cdef int above = move.head
        if move.kind == SHIFT:
            state.b = slot_of[state.b].next
            return
        attach(state, move.head, move.dependent, label)
        while slot_of[above].head > 0:
            above = slot_of[above].head
            slot_of[above].first = min(slot_of[above].first, slot_of[move.dependent].first)
            slot_of[above].last = max(slot_of[above].last, slot_of[move.dependent].last)
        if move.kind == RIGHT:
            state.b = slot_of[state.b].prev
        unlink(slot_of, move.dependent)

    cdef void focus(self, const Token* tokens, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """Address the words of the paper's table 1.

        Its s3, s2, s1, q1 and q2 are s1, s0, b0, b1 and b2 here.
        """
        cdef const Slot* slot_of = slots(state)
        cdef int top = state.b
        clear_focus(focus)
        focus.node.s0, focus.node.b0 = move.left, move.right
        focus.node.s1 = leftwards(slot_of, focus.node.s0)
        focus.node.s2 = leftwards(slot_of, focus.node.s1)
        focus.node.b1 = rightwards(slot_of, focus.node.b0)
        focus.node.b2 = rightwards(slot_of, focus.node.b1)
        focus.node.b3 = rightwards(slot_of, focus.node.b2)
        focus.node.gp = slot_of[move.left if move.right == top else move.right].head
        focus.node.gg = slot_of[focus.node.gp].head
        focus.value.distance = distance(move.left, move.right)
        focus.value.history = recent_moves(state)
        focus.value.v0 = (focus.node.gp != NONE) + (focus.node.gg != NONE)

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """Return 0 if the move is correct by lemma 1 of the paper."""
        cdef int word = state.b, front = slots(state)[word].next
        if move.kind != SHIFT:
            return gold.head[move.dependent] != move.head
        if not word or gold.head[word] >= front:
            return 0
        while word != NONE and gold.rightmost[word] < front:
            word = slots(state)[word].rc
        return word == NONE
