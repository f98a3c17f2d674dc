"""The interface of a transition system."""

from treeconv.parsers.state cimport (
    B0,
    B3,
    DISTANCE,
    HISTORY,
    S0,
    S3,
    X0,
    X1,
    clear_focus,
    distance,
)


cdef class System:
    """Moves are unlabelled: the guide multiplies those that build an arc by the labels.

    A system never builds a cycle or a second head. Words that it leaves without a head become
    roots.
    """

    def __init__(self, bint single_root):
        self.single_root = single_root
        self.optional = ()

    cdef void start(self, State* state, int n) noexcept nogil:
        pass

    cdef int moves(self, Workspace work, const State* state) except -1 nogil:
        """Append the valid moves to `work.moves`, site by site. A final state has none."""
        pass

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        pass

    cdef void focus(self, Workspace work, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """The site's two words as s0 and b0, amid their neighbours in the list."""
        cdef const Slot* w = slots(state)
        cdef int i
        clear_focus(focus)
        focus.node[S0], focus.node[B0] = move.left, move.right
        for i in range(S0, S3):
            focus.node[i + 1] = w[focus.node[i]].prev
        for i in range(B0, B3):
            focus.node[i + 1] = w[focus.node[i]].next
        if w[move.right].prev != move.left:
            focus.node[X0], focus.node[X1] = w[move.left].next, w[move.right].prev
        focus.value[DISTANCE] = distance(move.left, move.right)
        focus.value[HISTORY] = state.history & 255

    cdef int prepare(self, Workspace work) except -1 nogil:
        """Work out what `cost` needs to know about `work.gold`."""
        pass

    cdef int cost(self, Workspace work, const State* state, const Move* move) except? -1 nogil:
        """0 if the move leads to `work.gold`. A dynamic oracle counts the arcs that it loses."""
        return 0

    cdef uint32_t signature(self, const State* state, const Move* move) noexcept nogil:
        """Moves with one signature lead to states that score alike until `state.depth` falls
        below what the move leaves. 0 means that the move's state merges with no other.
        """
        return 0

    cdef bint completes(self, const Move* move) noexcept nogil:
        """Whether the move lowers `state.depth`; asked only of systems that merge states."""
        return False
