"""The interface of a transition system."""

from treeconv.parsers.core.focus cimport clear_focus, distance

from treeconv.parsers.systems.description import Traits


cdef class System:
    """The base class of all transition systems.

    Moves are unlabelled: the guide multiplies those that build an arc by the labels.

    A system never builds a cycle or a second head. Words that it leaves without a head become
    roots. An instance has scratch memory, so it serves one thread.
    """

    def __init__(self, spec):
        self.single_root = spec.single_root
        self.optional = ()
        self.traits = Traits()

    def learnt(self):
        """Return what `prepare` has gathered during training.

        A loaded model gets it as `spec.learnt`.
        """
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
        """Address the move's two words as s0 and b0, and their neighbours in the list as s1, b1 and
        so on.
        """
        cdef const Slot* slot_of = slots(state)
        clear_focus(focus)
        focus.node.s0, focus.node.b0 = move.left, move.right
        focus.node.s1 = slot_of[focus.node.s0].prev
        focus.node.s2 = slot_of[focus.node.s1].prev
        focus.node.s3 = slot_of[focus.node.s2].prev
        focus.node.b1 = slot_of[focus.node.b0].next
        focus.node.b2 = slot_of[focus.node.b1].next
        focus.node.b3 = slot_of[focus.node.b2].next
        if slot_of[move.right].prev != move.left:
            focus.node.x0, focus.node.x1 = slot_of[move.left].next, slot_of[move.right].prev
        focus.value.distance = distance(move.left, move.right)
        focus.value.history = recent_moves(state)

    cdef int prepare(self, const Token* tokens, Gold gold) except -1 nogil:
        """Work out what `cost` needs to know about `gold`."""
        pass

    cdef int cost(self, Gold gold, const State* state, const Move* move) except? -1 nogil:
        """Return 0 if the move leads to `gold`.

        A dynamic oracle returns how many gold arcs it loses.
        """
        return 0

    cdef int effects(self, const Move* move) noexcept nogil:
        """Return the move's effects; asked only of systems that can build around given arcs."""
        return 0

    cdef uint32_t signature(self, const State* state, const Move* move) noexcept nogil:
        """Return the key by which a beam merges equivalent states.

        Moves with one signature lead to states that score alike until `state.depth` falls below
        what the move leaves. 0 means that the move's state merges with no other.
        """
        return 0

    cdef bint completes(self, const Move* move) noexcept nogil:
        """Return whether the move lowers `state.depth`; asked only of systems that merge states."""
        return False
