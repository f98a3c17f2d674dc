"""A transition system with labels, features and a scorer: all that a search needs."""

cimport cython
from libc.math cimport expf, logf

from treeconv.parsers.state cimport NONE, Focus
from treeconv.parsers.weights cimport SCALE, padded
from treeconv.parsers.workspace cimport poll


@cython.final
cdef class Guide:
    """`actions` lists the labels of each kind of move, a column for each; label 0 stands for all
    that are not listed. A kind without any is never used. A `readout` of the network
    adds its log probabilities to the scores.
    """

    def __init__(self, System system not None, list actions, Features features, Scorer scorer,
                 Readout readout=None):
        if len(actions) != len(system.kinds):
            raise ValueError("the actions do not fit the system")
        self.system, self.features, self.scorer = system, features, scorer
        for kind, labels in zip(system.kinds, actions):
            if not (labels or kind in system.optional):
                raise ValueError(f"the system needs the move {kind}")
            self.first.push_back(self.label_of.size())
            self.count.push_back(len(labels))
            for label in labels:
                if not 0 <= label < 32000:
                    raise ValueError("impossible label")
                self.label_of.push_back(label)
        self.columns = self.label_of.size()
        self.readout = readout
        if (scorer is not None and scorer.columns != self.columns) or (
            readout is not None and readout.classes != self.columns
        ):
            raise ValueError("the weights do not fit the actions")

    cdef int list_moves(self, Workspace work, const State* state) except? -1 nogil:
        """Fill `work.moves`, each with its first column, and return how many there are."""
        cdef int i, kept = 0
        poll(work)
        work.moves.clear()
        self.system.moves(work, state)
        cdef Move* moves = work.moves.data()
        for i in range(work.moves.size()):
            moves[i].column = self.first[moves[i].kind]
            if kept < i:
                moves[kept] = moves[i]
            kept += self.count[moves[i].kind] > 0
        if kept < work.moves.size():
            work.moves.resize(kept)
        return kept

    cdef int extract(self, Workspace work, const State* state, const Move* move) except? -1 nogil:
        cdef Focus focus
        self.system.focus(work, state, move, &focus)
        return self.features.extract(work, state, &focus)

    cdef int score_moves(self, Workspace work, const State* state) except -1 nogil:
        """The score of move i with column c is then `work.scores[work.rows[i] + c]`."""
        cdef int i, width = padded(self.columns), row = -width, count = work.moves.size()
        cdef Move* moves = work.moves.data()
        work.transitions += 1
        if work.rows.size() < count or work.scores.size() < count * width:
            work.rows.resize(count)
            work.scores.resize(count * width)
        for i in range(count):
            if not i or not same_site(&moves[i], &moves[i - 1]):
                row += width
                self.scorer.score(
                    work, self.extract(work, state, &moves[i]), 0, width, &work.scores[row]
                )
            work.rows[i] = row
        if self.readout is None:
            return 0
        self.read_moves(work, state)
        cdef float share = self.readout.share * SCALE
        for row in range(row // width + 1):
            for i in range(self.columns):
                work.scores[row * width + i] += <int32_t>(
                    share * max(work.numbers[row * self.readout.width + i], <float>-100)
                )

    cdef int read_site(self, Workspace work, const State* state, int move,
                       float* out) except -1 nogil:
        cdef Focus focus
        self.system.focus(work, state, &work.moves[move], &focus)
        self.readout.score(work, state, &focus, out)

    cdef int read_moves(self, Workspace work, const State* state) except -1 nogil:
        """The network's log probabilities, in `work.numbers`, with a row for each site."""
        cdef int i, column, width = self.readout.width, row = -width, count = work.moves.size()
        cdef float top = -1e30, mass = 0, score
        cdef Move* moves = work.moves.data()
        if work.numbers.size() < count * width:
            work.numbers.resize(count * width)
        cdef float* scores = work.numbers.data()
        for i in range(count):
            if not i or not same_site(&moves[i], &moves[i - 1]):
                row += width
                self.read_site(work, state, i, scores + row)
            for column in range(moves[i].column, moves[i].column + self.count[moves[i].kind]):
                score = scores[row + column]
                if score > top:
                    mass, top = (mass * expf(top - score) if score < top + 7 else 0) + 1, score
                elif score > top - 7:
                    mass += expf(score - top)
        top += logf(mass)
        for i in range(row + width):
            scores[i] -= top

    cdef int32_t best_column(self, Workspace work, int move) noexcept nogil:
        """Give a scored move its best column, and return that score."""
        cdef const int32_t* scores = &work.scores[work.rows[move]]
        cdef int kind = work.moves[move].kind, column, best = self.first[kind]
        cdef int32_t top = scores[best]
        for column in range(best + 1, best + self.count[kind]):
            best = column if scores[column] > top else best
            top = max(top, scores[column])
        work.moves[move].column = best
        return top

    cdef int gold_column(self, Workspace work, const Move* move) noexcept nogil:
        """The column of the gold label, or -1 if the move builds no gold arc and any will do."""
        cdef int column, first = self.first[move.kind]
        if move.head == NONE or work.gold.head[move.dependent] != move.head:
            return -1
        for column in range(first, first + self.count[move.kind]):
            if self.label_of[column] == work.gold.label[move.dependent]:
                return column
        return first

    cdef void play(self, State* state, const Move* move) noexcept nogil:
        self.system.apply(state, move, self.label_of[move.column])
        state.history = (state.history << 4 | (move.kind + 1) & 15) & 0xFFFF

    cdef int complete(self, Workspace work, State* state) except -1 nogil:
        """Parse greedily from `state` on, and append the moves to `work.path`."""
        cdef int count, i, best
        cdef int32_t score, top
        while True:
            count = self.list_moves(work, state)
            if not count:
                return 0
            best = 0
            if count > 1 or self.count[work.moves[0].kind] > 1:
                self.score_moves(work, state)
                top = self.best_column(work, 0)
                for i in range(1, count):
                    score = self.best_column(work, i)
                    if score > top:
                        best, top = i, score
            work.path.push_back(work.moves[best])
            self.play(state, &work.moves[best])
