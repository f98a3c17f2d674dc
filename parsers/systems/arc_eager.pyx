"""Arc-eager (Nivre 2003), with the dynamic oracle of Goldberg and Nivre (2012).

`b` is the front of the buffer, and the stack is the list before it. The root comes last.
"""

from treeconv.parsers.core.state cimport NONE, Move, Slot, State, attach, clear_state, slots, unlink
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport (
    REDUCES,
    SHIFTS,
    Moves,
    System,
    dependents_from,
    offer,
    offer_left,
    offer_right,
)
from treeconv.parsers.systems.gold cimport Gold

from treeconv.parsers.systems.description import Traits

cdef enum:
    SHIFT
    REDUCE
    LEFT
    RIGHT


cdef class ArcEager(System):
    """The arc-eager transition system."""

    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = ("shift", "reduce", "left", "right")
        self.dynamic = True
        self.traits = Traits(keeps_attached_words=True)

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, True)
        state.b = 1

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef int b = state.b, s = slots(state)[b].prev
        if b:
            offer(out, SHIFT, s, b)
        if s != NONE:
            if slots(state)[s].head == NONE:
                offer_left(out, LEFT, s, b)
            else:
                offer(out, REDUCE, s, b)
            if b:
                offer_right(out, RIGHT, s, b)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        if move.head != NONE:
            attach(state, move.head, move.dependent, label)
        if move.kind == SHIFT or move.kind == RIGHT:
            state.b = slots(state)[state.b].next
        else:
            unlink(slots(state), move.left)

    cdef int effects(self, const Move* move) noexcept nogil:
        return SHIFTS if move.kind == SHIFT or move.kind == RIGHT else REDUCES

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        cdef const Slot* slot_of = slots(state)
        cdef int s = move.left, b = move.right, lost = 0, head
        if move.kind == REDUCE:
            return dependents_from(gold, s, b)
        if move.kind == LEFT:
            head = gold.head[s]
            return dependents_from(gold, s, b) + (b != 0 and (head > b or head == 0))
        head = gold.head[b]
        while s != NONE:
            lost += slot_of[s].head == NONE and gold.head[s] == b
            lost += s == head and move.head != head
            s = slot_of[s].prev
        return lost + (move.kind == RIGHT and (head > b or head == 0))
