"""The system of Sagae and Tsujii (2008), in which a word can have several heads.

It is arc-eager with arcs that neither reduce nor shift. One arc of each word is its basic arc;
the *extra* arcs are not part of the state, but are read off the moves. `b` is the front of the
buffer, and `flag` says that it already has an arc with the top of the stack. The root comes last.
"""

from libcpp.vector cimport vector

from treeconv.parsers.core.state cimport NONE, Move, Slot, State, attach, clear_state, slots, unlink
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport Moves, System, can_attach, offer, offer_left, offer_right
from treeconv.parsers.systems.gold cimport Gold
from treeconv.trees.growing cimport fill

from treeconv.parsers.systems.description import Traits

cdef enum:
    SHIFT
    REDUCE
    LEFT
    RIGHT
    EXTRA_LEFT
    EXTRA_RIGHT


cdef class Dag(System):
    """The transition system that gives words several heads."""

    cdef vector[int] reach  # the last word that each has a gold arc with; the root counts as n + 1

    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = ("shift", "reduce", "left", "right", "extra-left", "extra-right")
        self.optional = ("extra-left", "extra-right")
        self.traits = Traits(keeps_attached_words=True, extra_arcs=(EXTRA_LEFT, EXTRA_RIGHT))

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, True)
        state.b = 1

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int b = state.b, s = slot_of[b].prev
        if b:
            offer(out, SHIFT, s, b)
        if s == NONE:
            return 0
        if slot_of[s].head != NONE:
            offer(out, REDUCE, s, b)
        if state.flag:
            return 0
        if can_attach(slot_of, b, s):
            offer_left(out, LEFT, s, b)
        if b:
            if can_attach(slot_of, s, b):
                offer_right(out, RIGHT, s, b)
            offer(out, EXTRA_LEFT, s, b)
            offer(out, EXTRA_RIGHT, s, b)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        state.flag = move.kind >= LEFT
        if move.head != NONE:
            attach(state, move.head, move.dependent, label)
        elif move.kind == SHIFT:
            state.b = slots(state)[state.b].next
        elif move.kind == REDUCE:
            unlink(slots(state), move.left)

    cdef int prepare(self, const Token* tokens, Gold gold) except -1 nogil:
        cdef int i, a, b
        fill(self.reach, gold.n + 1, 0)
        for i in range(1, gold.n + 1):
            self.reach[i] = max(gold.rightmost[i], gold.head[i] if gold.head[i] else gold.n + 1)
        for i in range(gold.extra_count):
            a, b = gold.extra[2 * i], gold.extra[2 * i + 1]
            self.reach[min(a, b)] = max(self.reach[min(a, b)], max(a, b))

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        cdef int s = move.left, b = move.right, i, right
        if s == NONE:
            return 0
        right = REDUCE if not b or self.reach[s] <= b else SHIFT
        if not state.flag:
            if gold.head[s] == b:
                right = LEFT
            elif b and gold.head[b] == s:
                right = RIGHT
            for i in range(gold.extra_count):
                if gold.extra[2 * i] == b and gold.extra[2 * i + 1] == s:
                    right = EXTRA_LEFT
                elif gold.extra[2 * i] == s and gold.extra[2 * i + 1] == b:
                    right = EXTRA_RIGHT
        return move.kind != right
