"""The hybrid of arc-eager and the list-based system (Choi and McCallum 2013, tables 1 and 2).

`s` is the top of σ and `b` the front of β; δ is the list between them. The root comes first.
"""

from treeconv.parsers.core.state cimport NONE, Move, Slot, State, attach, clear_state, slots, unlink
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport (
    PASSES,
    REDUCES,
    SHIFTS,
    Moves,
    System,
    can_attach,
    look_back_budget,
    offer,
    offer_left,
    offer_right,
)
from treeconv.parsers.systems.gold cimport Gold

from treeconv.parsers.systems.description import Traits

cdef enum:
    NO_SHIFT
    NO_REDUCE
    NO_PASS
    LEFT_REDUCE
    LEFT_PASS
    RIGHT_SHIFT
    RIGHT_PASS


cdef class ListHybrid(System):
    """The list-based hybrid transition system."""

    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = (
            "no-shift", "no-reduce", "no-pass", "left-reduce", "left-pass", "right-shift",
            "right-pass",
        )
        self.optional = ("no-pass", "left-pass", "right-pass")
        self.traits = Traits(keeps_attached_words=True, gaps=True)

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.s, state.b = 0, 1
        state.budget = look_back_budget(n)

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int s = state.s, b = state.b
        if b == NONE:
            return 0
        offer(out, NO_SHIFT, s, b)
        if slot_of[s].head != NONE:
            offer(out, NO_REDUCE, s, b)
        if s and state.budget:
            offer(out, NO_PASS, s, b)
        if can_attach(slot_of, b, s):
            offer_left(out, LEFT_REDUCE, s, b)
            offer_left(out, LEFT_PASS, s, b)
        if can_attach(slot_of, s, b):
            offer_right(out, RIGHT_SHIFT, s, b)
            if s:
                offer_right(out, RIGHT_PASS, s, b)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* slot_of = slots(state)
        if move.head != NONE:
            attach(state, move.head, move.dependent, label)
        if move.kind == NO_SHIFT or move.kind == RIGHT_SHIFT:
            state.s, state.b = move.right, slot_of[move.right].next
            return
        state.s = slot_of[move.left].prev
        state.budget -= move.kind == NO_PASS
        if move.kind == NO_REDUCE or move.kind == LEFT_REDUCE:
            unlink(slot_of, move.left)

    cdef int effects(self, const Move* move) noexcept nogil:
        if move.kind == NO_SHIFT or move.kind == RIGHT_SHIFT:
            return SHIFTS
        return REDUCES if move.kind == NO_REDUCE or move.kind == LEFT_REDUCE else PASSES

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """Return 0 for the move that the paper's oracle chooses.

        It names a move in any state, which bootstrapping relies on. After a mistake, a word whose
        gold head is out of reach may also take any other head.
        """
        cdef const Slot* slot_of = slots(state)
        cdef int s = move.left, b = move.right, k = s, right
        cdef bint more = False  # whether b has an arc with a word deeper in σ
        while k and not more:
            k = slot_of[k].prev
            more = (gold.head[b] == k and slot_of[b].head == NONE) or (
                k != 0 and gold.head[k] == b and slot_of[k].head == NONE
            )
        if s and gold.head[s] == b and can_attach(slot_of, b, s):
            right = LEFT_PASS if gold.rightmost[s] > b else LEFT_REDUCE
        elif gold.head[b] == s and can_attach(slot_of, s, b):
            right = RIGHT_PASS if more else RIGHT_SHIFT
        elif not more:
            right = NO_SHIFT
        else:
            right = NO_REDUCE if slot_of[s].head != NONE and gold.rightmost[s] <= b else NO_PASS
        if move.kind == right or move.head == NONE:
            return move.kind != right
        if right != NO_SHIFT and right != NO_REDUCE and right != NO_PASS:
            return 1
        if move.dependent == s:
            right = LEFT_PASS if gold.rightmost[s] > b else LEFT_REDUCE
            return move.kind != right or gold.head[s] >= b
        k = s
        while k > gold.head[b]:
            k = slot_of[k].prev
        right = RIGHT_PASS if more else RIGHT_SHIFT
        return move.kind != right or gold.head[b] > b or k == gold.head[b]
