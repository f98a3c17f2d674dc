"""The interface of a transition system."""

from treeconv.parsers.core.focus cimport clear_focus, distance

from treeconv.parsers.systems.description import Traits


cdef class System:
    """Moves are unlabelled: the guide multiplies those that build an arc by the labels.

    A system never builds a cycle or a second head. Words that it leaves without a head become
    roots. An instance has scratch memory, so it serves one thread.
    """

    def __init__(self, spec):
        self.single_root = spec.single_root
        self.optional = ()
        self.traits = Traits()

    def learnt(self):
        """What `prepare` has gathered while `learning`. It comes back as `spec.learnt`."""
        return ()

    cdef void start(self, State* state, int n) noexcept nogil:
        pass

    cdef int moves(self, const Token* tokens, const State* state, Moves* out) except -1 nogil:
        """Put the valid moves into the empty `out`, site by site. A final state has none."""
        pass

    cdef void apply(self, State* state, const Move* move, int label) noexcept nogil:
        pass

    cdef void focus(self, const Token* tokens, const State* state, const Move* move,
                    Focus* focus) noexcept nogil:
        """The site's two words as s0 and b0, amid their neighbours in the list."""
        cdef const Slot* w = slots(state)
        clear_focus(focus)
        focus.node.s0, focus.node.b0 = move.left, move.right
        focus.node.s1 = w[focus.node.s0].prev
        focus.node.s2 = w[focus.node.s1].prev
        focus.node.s3 = w[focus.node.s2].prev
        focus.node.b1 = w[focus.node.b0].next
        focus.node.b2 = w[focus.node.b1].next
        focus.node.b3 = w[focus.node.b2].next
        if w[move.right].prev != move.left:
            focus.node.x0, focus.node.x1 = w[move.left].next, w[move.right].prev
        focus.value.distance = distance(move.left, move.right)
        focus.value.history = recent_moves(state)

    cdef int prepare(self, const Token* tokens, Gold gold) except -1 nogil:
        """Work out what `cost` needs to know about `gold`."""
        pass

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """0 if the move leads to `gold`. A dynamic oracle counts the arcs that it loses."""
        return 0

    cdef uint32_t signature(self, const State* state, const Move* move) noexcept nogil:
        """Moves with one signature lead to states that score alike until `state.depth` falls
        below what the move leaves. 0 means that the move's state merges with no other.
        """
        return 0

    cdef bint completes(self, const Move* move) noexcept nogil:
        """Whether the move lowers `state.depth`; asked only of systems that merge states."""
        return False
