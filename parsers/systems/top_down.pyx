"""Head-driven top-down parsing (Hayashi et al. 2012).

The paper's i is `b`, its h is `s`, and its j is the `next` of h; the stack is the chain of heads.
An arc is added when its dependent is predicted, not when it is completed, so that later
predictions can see it as a sibling.
"""

from libc.stdint cimport uint32_t
from libcpp.unordered_set cimport unordered_set

from treeconv.parsers.state cimport (
    B0,
    B1,
    COARSE_TAG,
    DISTANCE,
    GP,
    NONE,
    S0,
    TAG,
    V0,
    V1,
    V2,
    V3,
    X0,
    X1,
    Focus,
    Move,
    Slot,
    State,
    Token,
    attach,
    bucket,
    clear_focus,
    clear_state,
    distance,
    mix,
    slots,
)
from treeconv.parsers.systems.base cimport System, offer, offer_right
from treeconv.parsers.workspace cimport Gold, Workspace

cdef enum:
    SCAN
    COMPLETE
    PREDICT_LEFT
    PREDICT_RIGHT


cdef class TopDown(System):
    """`first` is FIRST: hashed pairs of a word's tag and that of its leftmost descendant.

    While `learning`, each gold tree adds its pairs.
    """

    cdef unordered_set[uint32_t] pairs
    cdef public bint learning

    def __init__(self, single_root, first=()):
        super().__init__(single_root)
        self.kinds = ("scan", "complete", "predict-left", "predict-right")
        self.site_limit = 5
        for pair in first:
            self.pairs.insert(pair)

    @property
    def first(self):
        return sorted(self.pairs)

    cdef void start(self, State* state, int n) noexcept nogil:
        clear_state(state, n, False)
        state.s, state.b = 0, 1
        slots(state)[0].next = n + 1

    cdef int moves(self, Workspace work, const State* state) except -1 nogil:
        cdef int i = state.b, h = state.s, k
        cdef const Slot* top = &slots(state)[h]
        cdef int kind = PREDICT_LEFT if i < h else PREDICT_RIGHT, end = h if i < h else top.next
        cdef uint32_t front = work.tokens[min(i, state.n)].column[TAG]
        cdef size_t before
        if i == h:
            offer(work, SCAN, h, NONE)
            return 0
        if h < i and h and (top.head or not self.single_root or i > state.n):
            offer(work, COMPLETE, h, NONE)
        before = work.moves.size()
        for k in range(i, end):
            if k == i or self.learning or self.pairs.count(mix(work.tokens[k].column[TAG], front)):
                offer_right(work, kind, h, k)
        if work.moves.size() == before + 1 and not self.pairs.count(mix(front, front)):
            for k in range(i + 1, end):  # FIRST knows of no word that fits: try them all
                offer_right(work, kind, h, k)

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        cdef Slot* w = slots(state)
        cdef int h = state.s
        if move.kind == SCAN:
            state.b += 1
        elif move.kind == COMPLETE:
            state.s = w[h].head
            state.depth -= 1
        else:
            w[move.dependent].first = state.b
            attach(state, h, move.dependent, label)
            w[move.dependent].next = h if move.kind == PREDICT_LEFT else w[h].next
            state.s = move.dependent
            state.depth += 1

    cdef void focus(self, Workspace work, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """s0 is the head, b0 the predicted word, x0 its sibling, b1 the front and x1 the limit."""
        cdef const Slot* w = slots(state)
        cdef const Token* tokens = work.tokens
        cdef int h = move.left, k = move.right, word, like_head = 0, like_word = 0, marks = 0
        clear_focus(focus)
        focus.node[S0], focus.node[B0], focus.node[GP] = h, k, w[h].head
        focus.node[B1] = state.b if state.b <= state.n else NONE
        focus.node[X1] = w[h].next if w[h].next <= state.n else NONE
        word = w[h].rc if state.b > h else w[h].lc
        while w[word].rs != NONE:
            word = w[word].rs
        focus.node[X0] = word
        if k == NONE:
            focus.value[DISTANCE] = distance(h, state.b)
            focus.value[V3] = bucket(w[h].next - state.b)
            return
        for word in range(min(h, k) + 1, max(h, k)):
            like_head += tokens[word].column[COARSE_TAG] == tokens[h].column[COARSE_TAG]
            like_word += tokens[word].column[COARSE_TAG] == tokens[k].column[COARSE_TAG]
        for word in range(state.b, k):
            marks |= 1 << (tokens[word].column[COARSE_TAG] & 31)
        focus.value[DISTANCE] = distance(h, k)
        focus.value[V0], focus.value[V1] = min(like_head, 3), min(like_word, 3)
        focus.value[V2], focus.value[V3] = marks, bucket(k - state.b)

    cdef int prepare(self, Workspace work) except -1 nogil:
        """`order` is each word's leftmost descendant."""
        cdef Gold* gold = &work.gold
        cdef int word, at
        for word in range(1, gold.n + 1):
            at = word
            while at and not gold.order[at]:
                gold.order[at] = word
                if self.learning:
                    self.pairs.insert(
                        mix(work.tokens[at].column[TAG], work.tokens[word].column[TAG])
                    )
                at = gold.head[at]

    cdef int cost(self, Workspace work, const State* state, const Move* move) except? -1 nogil:
        cdef const Gold* gold = &work.gold
        if move.kind == SCAN:
            return 0
        if move.kind == COMPLETE:
            return gold.rightmost[state.s] >= state.b
        return gold.head[move.dependent] != move.head or gold.order[move.dependent] != state.b

    cdef uint32_t signature(self, const State* state, const Move* move) noexcept nogil:
        """All that features see while the predicted word is on the stack."""
        cdef const Slot* top = &slots(state)[state.s]
        if move.head == NONE:
            return 0
        cdef uint32_t arc = mix(move.head << 16 | move.dependent, move.column)
        return mix(arc, state.b << 16 | (0 if move.kind == PREDICT_LEFT else top.next)) | 1

    cdef bint completes(self, const Move* move) noexcept nogil:
        return move.kind == COMPLETE
