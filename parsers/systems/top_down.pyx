"""Head-driven top-down parsing (Hayashi et al. 2012).

The paper's i is `b`, its h is `s`, and its j is the `next` of h; the stack is the chain of heads.
An arc is added when its dependent is predicted, not when it is completed, so that later
predictions can see it as a sibling.
"""

from libc.stdint cimport uint32_t
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from treeconv.parsers.core.focus cimport Focus, bucket, clear_focus, distance
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.state cimport NONE, Move, Slot, State, attach, clear_state, slots
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.base cimport Moves, System, offer, offer_right
from treeconv.parsers.systems.gold cimport Gold
from treeconv.trees.growing cimport fill

from treeconv.parsers.systems.description import Traits

cdef enum:
    SCAN
    COMPLETE
    PREDICT_LEFT
    PREDICT_RIGHT


cdef class TopDown(System):
    """The top-down system.

    It learns FIRST: hashed pairs of a word's tag and that of its leftmost descendant.
    """

    cdef unordered_set[uint32_t] pairs
    cdef vector[int] leftmost  # each word's gold descendant

    def __init__(self, spec):
        super().__init__(spec)
        self.kinds = ("scan", "complete", "predict-left", "predict-right")
        self.site_limit = 5
        self.traits = Traits(several_sites=True, needs_beam=True, templates="top-down")
        for pair in spec.learnt:
            self.pairs.insert(pair)

    def learnt(self):
        return tuple(sorted(self.pairs))

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.s, state.b = 0, 1
        slots(state)[0].next = n + 1

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        cdef int i = state.b, h = state.s, k
        cdef const Slot* top = &slots(state)[h]
        cdef int kind = PREDICT_LEFT if i < h else PREDICT_RIGHT, end = h if i < h else top.next
        cdef uint32_t front = tokens[min(i, state.n)].tag
        cdef size_t before
        if i == h:
            offer(out, SCAN, h, NONE)
            return 0
        if h < i and h and (top.head or not self.single_root or i > state.n):
            offer(out, COMPLETE, h, NONE)
        before = out.size()
        for k in range(i, end):
            if k == i or self.learning or self.pairs.count(mix(tokens[k].tag, front)):
                offer_right(out, kind, h, k)
        if out.size() == before + 1 and not self.pairs.count(mix(front, front)):
            for k in range(i + 1, end):  # FIRST knows of no word that fits: try them all
                offer_right(out, kind, h, k)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* slot_of = slots(state)
        cdef int h = state.s
        if move.kind == SCAN:
            state.b += 1
        elif move.kind == COMPLETE:
            state.s = slot_of[h].head
            state.depth -= 1
        else:
            slot_of[move.dependent].first = state.b
            attach(state, h, move.dependent, label)
            slot_of[move.dependent].next = h if move.kind == PREDICT_LEFT else slot_of[h].next
            state.s = move.dependent
            state.depth += 1

    cdef void focus(self, const Token* tokens, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """Address the words of a move.

        s0 is the head, b0 the predicted word, x0 its sibling, b1 the front and x1 the limit.
        """
        cdef const Slot* slot_of = slots(state)
        cdef int h = move.left, k = move.right, word, like_head = 0, like_word = 0, marks = 0
        clear_focus(focus)
        focus.node.s0, focus.node.b0, focus.node.gp = h, k, slot_of[h].head
        focus.node.b1 = state.b if state.b <= state.n else NONE
        focus.node.x1 = slot_of[h].next if slot_of[h].next <= state.n else NONE
        word = slot_of[h].rc if state.b > h else slot_of[h].lc
        while slot_of[word].rs != NONE:
            word = slot_of[word].rs
        focus.node.x0 = word
        if k == NONE:
            focus.value.distance = distance(h, state.b)
            focus.value.v3 = bucket(slot_of[h].next - state.b)
            return
        for word in range(min(h, k) + 1, max(h, k)):
            like_head += tokens[word].coarse_tag == tokens[h].coarse_tag
            like_word += tokens[word].coarse_tag == tokens[k].coarse_tag
        for word in range(state.b, k):
            marks |= 1 << (tokens[word].coarse_tag & 31)
        focus.value.distance = distance(h, k)
        focus.value.v0, focus.value.v1 = min(like_head, 3), min(like_word, 3)
        focus.value.v2, focus.value.v3 = marks, bucket(k - state.b)

    cdef int prepare(self, const Token* tokens, Gold gold) except -1 nogil:
        cdef int word, at
        fill(self.leftmost, gold.n + 1, 0)
        for word in range(1, gold.n + 1):
            at = word
            while at and not self.leftmost[at]:
                self.leftmost[at] = word
                if self.learning:
                    self.pairs.insert(mix(tokens[at].tag, tokens[word].tag))
                at = gold.head[at]

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        if move.kind == SCAN:
            return 0
        if move.kind == COMPLETE:
            return gold.rightmost[state.s] >= state.b
        return gold.head[move.dependent] != move.head or self.leftmost[move.dependent] != state.b

    cdef uint32_t signature(self, const State* state, const Move* move) noexcept nogil:
        """Return a hash of all that the features see while the predicted word is on the stack."""
        cdef const Slot* top = &slots(state)[state.s]
        if move.head == NONE:
            return 0
        cdef uint32_t arc = mix(move.head << 16 | move.dependent, move.column)
        return mix(arc, state.b << 16 | (0 if move.kind == PREDICT_LEFT else top.next)) | 1

    cdef bint completes(self, const Move* move) noexcept nogil:
        return move.kind == COMPLETE
