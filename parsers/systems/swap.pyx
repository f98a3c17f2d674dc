"""Arc-standard with swap (Nivre 2009) and the lazy oracle (Nivre, Kuhlmann and Hall 2009).

`b` is the top of the stack, and the buffer is the list behind it. The root comes last.
"""

from libcpp.vector cimport vector

from treeconv.parsers.core.state cimport (
    NONE,
    Move,
    Slot,
    State,
    attach,
    clear_state,
    slots,
    state_size,
    unlink,
)
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport (
    Moves,
    System,
    is_complete,
    offer,
    offer_left,
    offer_right,
)
from treeconv.parsers.systems.gold cimport Gold
from treeconv.trees.growing cimport fill

cdef enum:
    SHIFT
    SWAP
    LEFT
    RIGHT


cdef class Swap(System):
    """The transition system that builds crossing arcs by swapping words."""

    cdef vector[int] order, group  # by word of the gold tree
    cdef vector[State] trial

    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = ("shift", "swap", "left", "right")
        self.optional = ("swap",)

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, True)
        state.b = 1
        state.budget = 8 * n + 100

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int b = state.b, s = slot_of[b].prev
        if b and (slot_of[b].next or s == NONE or not self.single_root):
            offer(out, SHIFT, s, b)
        if s != NONE:
            offer_left(out, LEFT, s, b)
            if b:
                offer_right(out, RIGHT, s, b)
            if s < b and state.budget:
                offer(out, SWAP, s, b)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* slot_of = slots(state)
        cdef int s = move.left, b = move.right
        if move.kind == SHIFT:
            state.b = slot_of[b].next
        elif move.kind == SWAP:
            unlink(slot_of, s)
            slot_of[s].prev, slot_of[s].next = b, slot_of[b].next
            slot_of[slot_of[b].next].prev = s
            slot_of[b].next = s
            state.budget -= 1
        else:
            attach(state, move.head, move.dependent, label)
            unlink(slot_of, move.dependent)
            state.b = move.head

    cdef int prepare(self, const Token* tokens, Gold gold) except -1 nogil:
        """Find the projective order and the maximal projective components."""
        fill(self.order, gold.n + 1, 0)
        fill(self.group, gold.n + 1, 0)
        self.trial.resize(state_size(gold.n))
        cdef State* state = self.trial.data()
        cdef Slot* slot_of = slots(state)
        cdef int word, s, b = 1, rank = 0
        clear_state(state, gold.n, True)
        while b:
            s = slot_of[b].prev
            if s != NONE and gold.head[s] == b and is_complete(gold, state, s):
                attach(state, b, s, 0)
                unlink(slot_of, s)
            elif s != NONE and gold.head[b] == s and is_complete(gold, state, b):
                attach(state, s, b, 0)
                unlink(slot_of, b)
                b = s
            else:
                b = slot_of[b].next
        for word in range(1, gold.n + 1):
            s = word
            while slot_of[s].head != NONE:
                s = slot_of[s].head
            self.group[word] = s
        clear_state(state, gold.n, True)
        for word in range(1, gold.n + 1):
            attach(state, gold.head[word], word, 0)
        # Walk the tree in order; `next` says how far a word has got.
        for word in range(gold.n + 1):
            slot_of[word].next = word == 0
        word = 0
        while word != NONE:
            slot_of[word].next += 1
            if slot_of[word].next == 1:
                s = slot_of[word].lc
            elif slot_of[word].next == 2:
                rank += 1
                self.order[word] = rank
                s = slot_of[word].rc
                while slot_of[s].ls != NONE:
                    s = slot_of[s].ls
            else:
                s = NONE
                word = slot_of[word].head if slot_of[word].rs == NONE else slot_of[word].rs
            if s != NONE:
                word = s

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        cdef int s = move.left, b = move.right, right = SHIFT
        if s == NONE:
            pass
        elif gold.head[s] == b and is_complete(gold, state, s):
            right = LEFT
        elif b and gold.head[b] == s and is_complete(gold, state, b):
            right = RIGHT
        elif b and self.order[b] < self.order[s]:
            if self.group[b] != self.group[slots(state)[b].next]:
                right = SWAP
        return move.kind != right
