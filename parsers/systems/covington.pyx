"""Covington's list-based systems (Hall 2008, definition 9; projective after Nivre 2008).

`b` is the next word and `s` the word that it is compared with. The root comes first. The
non-projective system has the dynamic oracle of Gómez-Rodríguez and Fernández-González (2015).
"""

from libcpp.vector cimport vector

from treeconv.parsers.core.state cimport NONE, Move, Slot, State, attach, clear_state, slots
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport (
    Moves,
    System,
    can_attach,
    look_back_budget,
    offer,
    offer_left,
    offer_right,
)
from treeconv.parsers.systems.gold cimport Gold
from treeconv.trees.growing cimport fill

from treeconv.parsers.systems.description import Traits

cdef enum:
    SHIFT
    NO_ARC
    LEFT
    RIGHT


cdef class Covington(System):
    """Covington's transition system, in its projective or its unrestricted form."""

    cdef bint projective
    cdef vector[int] heads, seen

    def __init__(self, spec, bint projective=False):
        super().__init__(spec)
        self.kinds = ("shift", "no-arc", "left", "right")
        self.projective = projective
        self.dynamic = not projective
        self.traits = Traits(keeps_attached_words=True, gaps=not projective)

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.s, state.b = 0, 1
        state.budget = look_back_budget(n)

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int s = state.s, b = state.b
        if b == NONE:
            return 0
        offer(out, SHIFT, s, b)
        if s == NONE:
            return 0
        if can_attach(slot_of, b, s):
            offer_left(out, LEFT, s, b)
        if can_attach(slot_of, s, b):
            offer_right(out, RIGHT, s, b)
        if s and state.budget and not (self.projective and slot_of[s].head == NONE):
            offer(out, NO_ARC, s, b)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* slot_of = slots(state)
        cdef int s = state.s, b = state.b
        state.s = slot_of[s].prev
        state.budget -= move.kind == NO_ARC
        if move.head != NONE:
            attach(state, move.head, move.dependent, label)
            if self.projective:  # the words beneath the arc leave the list
                slot_of[b].prev = state.s if move.kind == LEFT else s
                slot_of[slot_of[b].prev].next = b
        if move.kind == SHIFT or (move.kind == RIGHT and self.projective):
            state.s, state.b = b, slot_of[b].next

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        cdef int s = move.left, b = move.right, right = SHIFT
        cdef Move shift = move[0]
        cdef int loss
        if not self.projective:
            loss = self.loss(gold, state, move)
            if move.kind == NO_ARC:  # looking further left in vain would make parsing quadratic
                shift.kind = SHIFT
                loss += self.loss(gold, state, &shift) <= loss
            return loss - self.loss(gold, state, NULL)
        if s and gold.head[s] == b:
            right = LEFT
        elif gold.head[b] == s:
            right = RIGHT
        else:
            while s:
                s = slots(state)[s].prev
                if gold.head[b] == s or (s and gold.head[s] == b):
                    right = NO_ARC
        return move.kind != right

    cdef int loss(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """Return the gold arcs that are out of reach after `move`, plus one for each cycle among
        the built arcs and those within reach.
        """
        cdef int s = state.s, b = state.b, size = gold.n + 1, word, head, at, loss = 0
        if move and move.kind == SHIFT:
            s, b = b, b + 1
        elif move:
            s -= 1
        fill(self.heads, size, 0)
        fill(self.seen, size, 0)
        cdef int* heads = self.heads.data()
        cdef int* seen = self.seen.data()
        for word in range(1, size):
            head = move.head if move and move.dependent == word else slots(state)[word].head
            if head == NONE:
                head = gold.head[word]
                if max(head, word) < b or (max(head, word) == b and min(head, word) > s):
                    head = NONE
            loss += head != gold.head[word]
            heads[word] = max(head, 0)
        for word in range(1, size):
            at = word
            while at and not seen[at]:
                seen[at] = word
                at = heads[at]
            loss += at != 0 and seen[at] == word
        return loss


cdef class ProjectiveCovington(Covington):
    def __init__(self, spec):
        super().__init__(spec, True)
