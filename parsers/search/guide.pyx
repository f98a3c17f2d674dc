"""The guide (Hall 2008) joins a transition system, its arc labels and a scorer for a search."""

cimport cython

from treeconv.parsers.core.analysis cimport poll
from treeconv.parsers.core.kernels cimport highest
from treeconv.parsers.core.state cimport MAX_LABEL, NONE
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE, Options, padded
from treeconv.parsers.systems.base cimport remember
from treeconv.parsers.systems.constraints cimport Constraints
from treeconv.trees.growing cimport grow_to

cdef float PENALTY = 1000 * SCALE  # for each given arc or phrase that a move makes impossible
cdef enum:
    HIGHEST_COST = 100


@cython.final
cdef class Guide:
    """Lists and scores the labelled moves of a state.

    `actions` lists the coarse labels of each kind of move, a column for each; label 0 stands for
    all that are not listed. A kind without any is never used. Only an oracle needs no scorer.
    """

    def __init__(self, System system not None, actions, Scorer scorer=None):
        if len(actions) != len(system.kinds):
            raise ValueError("the actions do not fit the system")
        self.system, self.scorer = system, scorer
        for kind, labels in zip(system.kinds, actions):
            if not (labels or kind in system.optional):
                raise ValueError(f"the system needs the move {kind}")
            self.first.push_back(self.labels.size())
            self.count.push_back(len(labels))
            for label in labels:
                if not 0 <= label < MAX_LABEL:
                    raise ValueError("impossible label")
                self.labels.push_back(label)
        self.columns, self.width = self.labels.size(), padded(self.labels.size())
        self.uses_all_kinds = all(actions)
        if scorer is not None and scorer.columns != self.columns:
            raise ValueError("the scorer does not fit the actions")

    cdef int list_moves(self, Analysis analysis, const State* state) except? -1 nogil:
        """Fill `moves`, each with its first column, and return how many there are."""
        poll(analysis)
        self.moves.clear()
        self.system.moves(analysis.tokens, state, &self.moves)
        cdef Move* move = self.moves.data()
        cdef Move* end = move + self.moves.size()
        cdef const int* first = self.first.data()
        cdef int kept = 0
        while move < end:
            move.column = first[move.kind]
            move += 1
        if self.uses_all_kinds:
            return self.moves.size()
        for i in range(self.moves.size()):
            self.moves[kept] = self.moves[i]
            kept += self.count[self.moves[i].kind] > 0
        self.moves.resize(kept)
        return kept

    cdef bint is_forced(self) noexcept nogil:
        """Return whether the listed moves leave nothing to choose."""
        return self.moves.size() == 1 and self.count[self.moves[0].kind] == 1

    cdef int pose(self, Analysis analysis, const State* state) except -1 nogil:
        """Make `decision` the choice among the listed moves."""
        cdef int i, site = -1, count = self.moves.size()
        cdef const Move* moves = self.moves.data()
        if self.capacity < count:
            self.options.resize(count)
            self.sites.resize(count)
            self.capacity = count
        cdef Option* options = self.options.data()
        cdef const int* counts = self.count.data()
        for i in range(count):
            if not i or not same_site(&moves[i], &moves[i - 1]):
                site += 1
                self.system.focus(analysis.tokens, state, &moves[i], &self.sites[site])
            options[i].column, options[i].count = moves[i].column, counts[moves[i].kind]
            options[i].site = site
        self.decision = Decision(state, self.sites.data(), site + 1, Options(options, count), moves)
        self.states += 1

    cdef int score_moves(self, Analysis analysis, const State* state) except -1 nogil:
        self.pose(analysis, state)
        grow_to(self.scores, self.decision.site_count * self.width)
        self.scorer.score(analysis, &self.decision, self.scores.data())
        if analysis.constraints:
            self.apply_constraints(analysis, state)

    cdef void apply_constraints(self, Analysis analysis, const State* state) noexcept nogil:
        """Lower the scores of the moves that contradict what is given.

        They are scored first, so that a sequence pays for an unlikely move that it is forced into.
        """
        cdef int i, column, cost, wanted
        cdef const Move* move
        cdef float* scores
        (<Constraints>analysis.constraints).read_state(state)
        self.free_top = LOWEST_SCORE
        for i in range(<int>self.moves.size()):
            move, scores = &self.moves[i], <float*>scores_of(self, i)
            cost = (<Constraints>analysis.constraints).cost(self.system, state, move)
            wanted = ANY_COLUMN
            if move.head != NONE and analysis.given_labels[move.dependent] >= 0:
                wanted = self.column_for(move.kind, analysis.given_labels[move.dependent] + 1)
            for column in range(move.column, move.column + self.count[move.kind]):
                self.free_top = max(self.free_top, scores[column])
                scores[column] -= PENALTY * (
                    min(cost, <int>HIGHEST_COST) + (wanted != ANY_COLUMN and column != wanted)
                )

    cdef int list_costs(self, Gold gold, const State* state, vector[int]& costs) except -1 nogil:
        """Fill in, for each listed move, how much of the gold tree it loses."""
        cdef int i
        grow_to(costs, self.moves.size())
        if gold.constraints:
            (<Constraints>gold.constraints).read_state(state)
        for i in range(<int>self.moves.size()):
            if gold.constraints:
                costs[i] = (<Constraints>gold.constraints).cost(self.system, state, &self.moves[i])
            else:
                costs[i] = self.system.cost(gold, state, &self.moves[i])

    cdef float best_column(self, int move) noexcept nogil:
        """Give a scored move its best column, and return that score."""
        cdef const float* scores = scores_of(self, move)
        cdef int best = self.options[move].column
        best += highest(scores + best, self.options[move].count)
        self.moves[move].column = best
        return scores[best]

    cdef int gold_column(self, Gold gold, const Move* move) noexcept nogil:
        """Return the column of the gold label, or ANY_COLUMN if the move's arc has none."""
        if move.head == NONE or gold.head[move.dependent] != move.head:
            return ANY_COLUMN
        if gold.lacks_label and gold.lacks_label[move.dependent]:
            return ANY_COLUMN
        return self.column_for(move.kind, gold.label[move.dependent])

    cdef int column_for(self, int kind, int label) noexcept nogil:
        """Return the column of a kind of move for a coarse label, or that for the rare ones."""
        cdef int column, first = self.first[kind]
        for column in range(first, first + self.count[kind]):
            if self.labels[column] == label:
                return column
        return first

    cdef void play(self, State* state, const Move* move) noexcept nogil:
        self.system.apply(state, move, self.labels[move.column])
        remember(state, move)

    cdef void replay(self, State* state, int n, const Moves& path) noexcept nogil:
        cdef size_t i
        self.system.start(state, n)
        for i in range(path.size()):
            self.play(state, &path[i])
