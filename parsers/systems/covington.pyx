"""Covington's list-based systems (Hall 2008, definition 9; projective after Nivre 2008).

`b` is the next word and `s` the word that it is compared with. The root comes first. The
non-projective system has the dynamic oracle of Gómez-Rodríguez and Fernández-González (2015).
"""

from treeconv.parsers.state cimport NONE, Move, Slot, State, attach, clear_state, slots
from treeconv.parsers.systems.base cimport (
    System,
    can_attach,
    look_back_budget,
    offer,
    offer_left,
    offer_right,
)
from treeconv.parsers.workspace cimport Gold, Workspace
from treeconv.trees.growing cimport fill

cdef enum:
    SHIFT
    NO_ARC
    LEFT
    RIGHT


cdef class Covington(System):
    cdef bint projective

    def __init__(self, single_root, bint projective=False):
        super().__init__(single_root)
        self.kinds = ("shift", "no-arc", "left", "right")
        self.projective = projective
        self.dynamic = not projective

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.s, state.b = 0, 1
        state.budget = look_back_budget(n)

    cdef int moves(self, Workspace work, const State* state) except -1 nogil:
        cdef const Slot* w = slots(state)
        cdef int s = state.s, b = state.b
        if b == NONE:
            return 0
        offer(work, SHIFT, s, b)
        if s == NONE:
            return 0
        if can_attach(w, b, s):
            offer_left(work, LEFT, s, b)
        if can_attach(w, s, b):
            offer_right(work, RIGHT, s, b)
        if s and state.budget and not (self.projective and w[s].head == NONE):
            offer(work, NO_ARC, s, b)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* w = slots(state)
        cdef int s = state.s, b = state.b
        state.s = w[s].prev
        state.budget -= move.kind == NO_ARC
        if move.head != NONE:
            attach(state, move.head, move.dependent, label)
            if self.projective:  # the words beneath the arc leave the list
                w[b].prev = state.s if move.kind == LEFT else s
                w[w[b].prev].next = b
        if move.kind == SHIFT or (move.kind == RIGHT and self.projective):
            state.s, state.b = b, w[b].next

    cdef int cost(self, Workspace work, const State* state, const Move* move) except? -1 nogil:
        cdef const Gold* gold = &work.gold
        cdef int s = move.left, b = move.right, right = SHIFT
        cdef Move shift = move[0]
        cdef int loss
        if not self.projective:
            loss = self.loss(work, state, move)
            if move.kind == NO_ARC:  # looking further left in vain would make parsing quadratic
                shift.kind = SHIFT
                loss += self.loss(work, state, &shift) <= loss
            return loss - self.loss(work, state, NULL)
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

    cdef int loss(self, Workspace work, const State* state, const Move* move) except? -1 nogil:
        """The gold arcs that are out of reach after `move`, plus one for each cycle among the
        built arcs and those within reach.
        """
        cdef const Gold* gold = &work.gold
        cdef int s = state.s, b = state.b, size = gold.n + 1, word, head, at, loss = 0
        if move and move.kind == SHIFT:
            s, b = b, b + 1
        elif move:
            s -= 1
        fill(work.marks, 2 * size, 0)
        cdef int* heads = work.marks.data()
        cdef int* seen = heads + size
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
