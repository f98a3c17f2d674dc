"""Find the moves that lead to a training tree."""

from cpython.ref cimport PyObject
from libc.stdint cimport uint32_t

from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport NONE, slots
from treeconv.parsers.features.extraction cimport Features
from treeconv.parsers.search.guide cimport NO_COLUMN
from treeconv.parsers.systems.base cimport Moves


cdef class Oracle:
    """Finds the correct moves in a state, with the transition system's cost function."""

    def __init__(
        self, Guide guide not None, Lexicon lexicon not None, RandomState random_state=None
    ):
        self.guide, self.lexicon, self.random_state = guide, lexicon, random_state or RandomState()
        self.analysis, self.gold = Analysis(), Gold()
        self.attributes = 0 if guide.scorer is None else guide.scorer.attributes

    cdef int load(self, Example example, double predicted_tag_rate) except -1 nogil:
        """Start on an example.

        `predicted_tag_rate` is the probability of using the tagger's tags for it.
        """
        example.load(
            self.analysis, self.lexicon, self.attributes, self.random_state, predicted_tag_rate
        )
        self.gold.set(self.analysis.n, example.target.data(), example.coarse.data())
        self.gold.extra, self.gold.extra_count = example.extra.data(), example.extra.size() // 2
        self.gold.lacks_label = example.lacks_label.data() if example.lacks_label.size() else NULL
        self.gold.constraints = NULL
        if example.constraints is not None and self.guide.scorer is not None:
            self.gold.constraints = <PyObject*>example.constraints
        self.guide.system.prepare(self.analysis.tokens, self.gold)
        self.guide.system.start(self.analysis.state, self.analysis.n)

    cdef int mark_correct_moves(self) except? -1 nogil:
        """Mark the cheapest of the listed moves as correct in `right`, and return their cost."""
        cdef int i, lowest = 0, count = self.guide.moves.size()
        cdef const Move* moves = self.guide.moves.data()
        self.guide.list_costs(self.gold, self.analysis.state, self.right)
        for i in range(count):
            lowest = min(lowest, self.right[i]) if i else self.right[i]
        for i in range(count):
            self.right[i] = (
                self.guide.gold_column(self.gold, &moves[i]) if self.right[i] == lowest
                else NO_COLUMN
            )
        return lowest

    cdef bint next_move(self, Move* move) except? -1 nogil:
        """Choose a correct move, a shift only if no other is.

        Return False at the end or at a dead end.
        """
        cdef int count = self.guide.list_moves(self.analysis, self.analysis.state), i
        if self.mark_correct_moves():
            return False
        for i in range(count - 1, -1, -1):
            if self.right[i] != NO_COLUMN:
                move[0] = self.guide.moves[i]
                move.column = max(move.column, self.right[i])
                return True
        return False

    def derive(self, Example example not None, dict counts):
        """Return whether the oracle rebuilds `target`.

        If so, add its (kind, coarse label) pairs to `counts`.
        """
        cdef Move move
        cdef Moves path
        cdef int word
        self.load(example, 0)
        while self.next_move(&move):
            path.push_back(move)
            self.guide.play(self.analysis.state, &move)
        for word in range(1, self.analysis.n + 1):
            if slots(self.analysis.state)[word].head != example.target[word]:
                return False
        for move in path:
            key = move.kind, 0 if move.head == NONE else example.coarse[move.dependent]
            counts[key] = counts.get(key, 0) + 1
        return True

    def preferred_labels(self, list examples):
        """Return the scorer's best coarse label for each gold arc, by example and word."""
        cdef Example example
        cdef Move move
        cdef int i
        found = []
        for example in examples:
            self.load(example, 0)
            self.guide.scorer.prepare(self.analysis)
            found.append(labels := {})
            while self.next_move(&move):
                if move.head != NONE:
                    self.guide.score_moves(self.analysis, self.analysis.state)
                    for i in range(<int>self.guide.moves.size()):
                        if self.guide.moves[i].kind == move.kind:
                            self.guide.best_column(i)
                            move.column = self.guide.moves[i].column
                    labels[move.dependent] = self.guide.labels[move.column]
                self.guide.play(self.analysis.state, &move)
        return found

    def instances(self, list examples, Features features not None):
        """Return the features of the oracle's decisions as one string of uint32, and the columns
        that it chose.
        """
        cdef vector[uint32_t] found
        cdef Example example
        cdef Focus focus
        cdef Move move
        self.attributes |= features.attributes
        columns = []
        for example in examples:
            self.load(example, 0)
            while self.next_move(&move):
                self.guide.system.focus(self.analysis.tokens, self.analysis.state, &move, &focus)
                features.extract(self.analysis, self.analysis.state, &focus)
                for i in range(features.count):
                    found.push_back(features.values[i])
                columns.append(move.column)
                self.guide.play(self.analysis.state, &move)
        return (<char*>found.data())[:sizeof(uint32_t) * found.size()], columns
