"""Run a transition system by hand from Python: for tests, and for writing a new system."""

from collections import namedtuple

from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport NONE, Move, State, copy_state, slots, state_size
from treeconv.parsers.systems.base cimport Moves, System
from treeconv.parsers.systems.gold cimport Gold

Choice = namedtuple("Choice", "kind head dependent cost")


cdef class Stepper:
    """A parser state for `len(gold)` words.

    `gold` has their heads, to which the moves' costs refer.
    """

    cdef System system
    cdef Analysis analysis
    cdef Gold gold
    cdef vector[int] gold_heads, gold_labels
    cdef Moves moves

    def __init__(self, System system not None, gold):
        if not gold or not all([0 <= head <= len(gold) for head in gold]):
            raise ValueError("impossible heads")
        self.system, self.analysis, self.gold = system, Analysis(), Gold()
        self.gold_heads, self.gold_labels = [0, *gold], [0] * (len(gold) + 1)
        self.analysis.begin(len(gold))
        self.gold.set(len(gold), self.gold_heads.data(), self.gold_labels.data())
        system.start(self.analysis.state, len(gold))

    cdef int list_moves(self) except -1:
        self.moves.clear()
        self.system.moves(self.analysis.tokens, self.analysis.state, &self.moves)
        return self.moves.size()

    cdef Move move(self, size_t number) except *:
        self.list_moves()
        return self.moves.at(number)

    def choices(self):
        """Return the valid moves. Head and dependent are None where a move builds no arc."""
        cdef Move move
        self.system.prepare(self.analysis.tokens, self.gold)  # it may have served another tree
        found = []
        for i in range(self.list_moves()):
            move = self.moves[i]
            arc = (None, None) if move.head == NONE else (move.head, move.dependent)
            cost = self.system.cost(self.gold, self.analysis.state, &move)
            found.append(Choice(self.system.kinds[move.kind], *arc, cost))
        return found

    def after(self, size_t number):
        """Return a new Stepper that has made the move with this place in `choices`."""
        cdef Move move = self.move(number)
        cdef Stepper other = Stepper(self.system, list(self.gold_heads)[1:])
        copy_state(other.analysis.state, self.analysis.state)
        self.system.apply(other.analysis.state, &move, 0)
        return other

    def focus(self, size_t number):
        """Return the words that features can address for a move."""
        cdef Move move = self.move(number)
        cdef Focus focus
        self.system.focus(self.analysis.tokens, self.analysis.state, &move, &focus)
        cdef dict words = focus.node
        return {name: word for name, word in words.items() if word != NONE}

    @property
    def heads(self):
        found = [slots(self.analysis.state)[word].head for word in range(1, self.analysis.n + 1)]
        return tuple([None if head == NONE else head for head in found])

    @property
    def key(self):
        """Return bytes that are equal for states that differ at most in their budget."""
        cdef vector[State] copy = vector[State](state_size(self.analysis.n))
        copy_state(copy.data(), self.analysis.state)
        copy[0].budget = 0
        return (<char*>copy.data())[:copy.size() * sizeof(State)]
