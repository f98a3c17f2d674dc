from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport NONE, Move, Slot, State, dominates, slots
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.systems.gold cimport Gold

ctypedef vector[Move] Moves

cdef enum:
    KIND_BITS = 4  # for each move in `state.history`

cdef enum:  # the effects of a move on the two words of its site, as bits
    SHIFTS = 1  # the right one gets no further arcs with words before it
    REDUCES = 2  # the left one gets no further arcs at all
    PASSES = 4  # the two get no further arc with each other


cdef class System:
    cdef readonly object traits
    cdef readonly tuple kinds  # names of the kinds of move
    cdef readonly tuple optional  # kinds that a parser can do without
    cdef readonly bint dynamic  # whether `cost` holds in states off the gold path too
    cdef readonly bint single_root
    cdef public bint learning  # whether the gold trees are those of the training data
    cdef int site_limit  # the most sites of one state that may enter a beam; 0 for all

    cdef void start(self, State* state, int n) noexcept nogil
    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil
    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil
    cdef void focus(self, const Token* tokens, const State* state, const Move* move,
                    Focus* focus) noexcept nogil
    cdef int prepare(self, const Token* tokens, Gold gold) except -1 nogil
    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil
    cdef int effects(self, const Move* move) noexcept nogil
    cdef uint32_t signature(self, const State* state, const Move* move) noexcept nogil
    cdef bint completes(self, const Move* move) noexcept nogil


cdef inline int offer(Moves* out, int kind, int left, int right) except -1 nogil:
    cdef Move* move = &out.emplace_back()  # in place: a copy would stall on the small stores
    move.kind, move.left, move.right, move.head, move.dependent = kind, left, right, NONE, NONE


cdef inline int offer_left(Moves* out, int kind, int left, int right) except -1 nogil:
    """Offer a move that makes `left` a dependent of `right`."""
    offer(out, kind, left, right)
    out.back().head, out.back().dependent = right, left


cdef inline int offer_right(Moves* out, int kind, int left, int right) except -1 nogil:
    offer(out, kind, left, right)
    out.back().head, out.back().dependent = left, right


cdef inline void remember(State* state, const Move* move) noexcept nogil:
    cdef int kind = (move.kind + 1) & ((1 << KIND_BITS) - 1)
    state.history = (state.history << KIND_BITS | kind) & 0xFFFF


cdef inline uint32_t recent_moves(const State* state) noexcept nogil:
    """Return the kinds of the last two moves, as one number."""
    return state.history & ((1 << 2 * KIND_BITS) - 1)


cdef inline bint can_attach(const Slot* slot_of, int head, int dependent) noexcept nogil:
    return (
        dependent != 0 and slot_of[dependent].head == NONE
        and not dominates(slot_of, dependent, head)
    )


cdef inline int look_back_budget(int n) noexcept nogil:
    """Return how many words a list-based system may pass over in all, so that its time stays
    linear.
    """
    return 40 * n + 1000


cdef inline bint is_complete(Gold gold, const State* state, int word) noexcept nogil:
    """Return whether a word has all its gold dependents. This holds only on the gold path."""
    cdef const Slot* slot = &slots(state)[word]
    return slot.left_count + slot.right_count == gold.dependents[word]


cdef inline int dependents_from(Gold gold, int head, int start) noexcept nogil:
    """Return how many gold dependents `head` has from the word `start` on; none if that is the
    root.
    """
    cdef int word, count = 0
    for word in range(start if start else gold.n + 1, gold.rightmost[head] + 1):
        count += gold.head[word] == head
    return count
