"""Run a transition system by hand from Python: for tests, and for writing a new system."""

from collections import namedtuple

from libcpp.vector cimport vector

from treeconv.parsers.state cimport (
    NONE,
    REGISTERS,
    Focus,
    Move,
    copy_state,
    slots,
    state_size,
)
from treeconv.parsers.systems.base cimport System
from treeconv.parsers.workspace cimport Workspace

from treeconv.parsers import templates

Choice = namedtuple("Choice", "kind head dependent cost")


cdef class Stepper:
    """A parse of `len(gold)` words. `gold` has their heads, which the costs refer to."""

    cdef System system
    cdef Workspace work
    cdef vector[int] gold, labels

    def __init__(self, System system not None, gold):
        if not gold or not all([0 <= head <= len(gold) for head in gold]):
            raise ValueError("impossible heads")
        self.system, self.work = system, Workspace()
        self.gold, self.labels = [0, *gold], [0] * (len(gold) + 1)
        self.work.resize(len(gold))
        self.work.set_gold(self.gold.data(), self.labels.data())
        system.prepare(self.work)
        system.start(self.work.state, len(gold))

    cdef Move move(self, size_t number) except *:
        self.work.moves.clear()
        self.system.moves(self.work, self.work.state)
        return self.work.moves.at(number)

    def choices(self):
        """The valid moves. Head and dependent are None where a move builds no arc."""
        cdef Move move
        self.work.moves.clear()
        self.system.moves(self.work, self.work.state)
        found = []
        for i in range(self.work.moves.size()):
            move = self.work.moves[i]
            arc = (None, None) if move.head == NONE else (move.head, move.dependent)
            cost = self.system.cost(self.work, self.work.state, &move)
            found.append(Choice(self.system.kinds[move.kind], *arc, cost))
        return found

    def after(self, size_t number):
        """A new Stepper that has made the move with this place in `choices`."""
        cdef Move move = self.move(number)
        cdef Stepper other = Stepper(self.system, list(self.gold)[1:])
        copy_state(other.work.state, self.work.state)
        self.system.apply(other.work.state, &move, 0)
        return other

    def focus(self, size_t number):
        """The words that features can address for a move."""
        cdef Move move = self.move(number)
        cdef Focus focus
        self.system.focus(self.work, self.work.state, &move, &focus)
        return {
            templates.REGISTERS[i]: focus.node[i] for i in range(REGISTERS) if focus.node[i] != NONE
        }

    @property
    def heads(self):
        found = [slots(self.work.state)[word].head for word in range(1, self.work.n + 1)]
        return tuple([None if head == NONE else head for head in found])

    @property
    def key(self):
        """Equal for states that differ at most in their budget."""
        copy_state(self.work.scratch, self.work.state)
        self.work.scratch.budget = 0
        return (<char*>self.work.scratch)[:state_size(self.work.n) * sizeof(self.work.state[0])]
