"""Ways of training a guide: move by move, on whole sequences, or by collecting instances."""

cimport cython
from libc.math cimport expf
from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.beam cimport Beam
from treeconv.parsers.guide cimport Guide, same_move, same_site
from treeconv.parsers.lexicon cimport Example, Lexicon
from treeconv.parsers.search cimport Selectional
from treeconv.parsers.state cimport NONE, Move, slots
from treeconv.parsers.weights cimport SCALE, Learner
from treeconv.parsers.workspace cimport Workspace


cdef class Teacher:
    """By itself, it runs the oracle."""

    def __init__(self, Guide guide not None, Lexicon lexicon not None, Workspace work not None):
        self.guide, self.lexicon, self.work = guide, lexicon, work
        self.columns = 0 if guide.features is None else guide.features.columns

    cdef int load(self, Example example, double noise) except -1 nogil:
        example.load(self.work, self.lexicon, self.columns, noise)
        self.work.set_gold(example.target.data(), example.coarse.data())
        self.work.gold.extra = example.extra.data()
        self.work.gold.extra_count = example.extra.size() // 2
        self.guide.system.prepare(self.work)
        self.guide.system.start(self.work.state, self.work.n)

    cdef int find_costs(self, int count) except? -1 nogil:
        """The cost of each move; returns the lowest."""
        cdef int i, lowest = 1 << 30
        self.costs.resize(count)
        for i in range(count):
            self.costs[i] = self.guide.system.cost(self.work, self.work.state, &self.work.moves[i])
            lowest = min(lowest, self.costs[i])
        return lowest

    cdef bint oracle_move(self, Move* move) except? -1 nogil:
        """A correct move, the shift last; False at the end or at a dead end."""
        cdef int count = self.guide.list_moves(self.work, self.work.state), i
        self.find_costs(count)
        for i in range(count - 1, -1, -1):
            if not self.costs[i]:
                move[0] = self.work.moves[i]
                move.column = max(move.column, self.guide.gold_column(self.work, move))
                return True
        return False

    def derive(self, Example example not None, dict counts):
        """Whether the oracle rebuilds `target`. If so, counts its (kind, coarse label) pairs."""
        cdef Move move
        cdef int word
        self.work.path.clear()
        self.load(example, 0)
        while self.oracle_move(&move):
            self.work.path.push_back(move)
            self.guide.play(self.work.state, &move)
        for word in range(1, self.work.n + 1):
            if slots(self.work.state)[word].head != example.target[word]:
                return False
        for move in self.work.path:
            pair = move.kind, 0 if move.head == NONE else example.coarse[move.dependent]
            counts[pair] = counts.get(pair, 0) + 1
        return True

    def instances(self, list examples):
        """The oracle's choices: their features as one string of uint32, and their columns."""
        cdef vector[uint32_t] features
        cdef Example example
        cdef Move move
        cdef int i
        columns = []
        for example in examples:
            self.load(example, 0)
            while self.oracle_move(&move):
                for i in range(self.guide.extract(self.work, self.work.state, &move)):
                    features.push_back(self.work.features[i])
                columns.append(move.column)
                self.guide.play(self.work.state, &move)
        return (<char*>features.data())[:4 * features.size()], columns

    cdef int teach(self, Example example) except -1 nogil:
        pass

    def train(self, list examples, double noise, double dropout):
        cdef Example example
        self.work.dropout = <uint32_t>(dropout * 4294967295.0)
        for example in examples:
            with nogil:
                self.load(example, noise)
                self.teach(example)
        self.work.dropout = 0


cdef class LocalTeacher(Teacher):
    """Trains each decision, following the best correct move. With a dynamic oracle it follows its
    own mistake instead, with probability `exploration`.
    """

    cdef Learner learner
    cdef public double exploration

    def __init__(self, guide, lexicon, work, Learner learner not None):
        super().__init__(guide, lexicon, work)
        self.learner = learner

    cdef int teach(self, Example example) except -1 nogil:
        cdef Move move
        self.learner.time += 1
        while self.step(&move):
            self.guide.play(self.work.state, &move)

    cdef bint step(self, Move* chosen) except? -1 nogil:
        """Learn from the current state, and choose a move; False if the state is final."""
        cdef int count = self.guide.list_moves(self.work, self.work.state), i, column, gold, first
        cdef int32_t score, right_score = -(1 << 30), wrong_score = -(1 << 30)
        cdef Move right, wrong
        cdef Move* move
        if not count:
            return False
        chosen[0] = right = wrong = self.work.moves[0]
        if count == 1 and self.guide.count[right.kind] == 1:
            return True
        cdef int lowest = self.find_costs(count)
        self.guide.score_moves(self.work, self.work.state)
        for i in range(count):
            move = &self.work.moves[i]
            # From here on, `costs` holds the right column: -1 for any, -2 for none.
            gold = self.guide.gold_column(self.work, move) if self.costs[i] == lowest else -2
            self.costs[i], first = gold, move.column
            for column in range(first, first + self.guide.count[move.kind]):
                score = self.work.scores[self.work.rows[i] + column]
                if gold == -1 or gold == column:
                    if score > right_score:
                        right, right_score = move[0], score
                        right.column = column
                elif score > wrong_score:
                    wrong, wrong_score = move[0], score
                    wrong.column = column
        if self.learner.logistic:
            self.follow_gradient(count, max(right_score, wrong_score), right_score)
        elif wrong_score + self.learner.margin >= right_score:
            count = self.guide.extract(self.work, self.work.state, &right)
            self.learner.update(self.work.features.data(), count, right.column, 1)
            if not same_site(&right, &wrong):
                count = self.guide.extract(self.work, self.work.state, &wrong)
            self.learner.update(self.work.features.data(), count, wrong.column, -1)
        chosen[0] = right
        if wrong_score > right_score and self.guide.system.dynamic:
            if self.work.random() < self.exploration:
                chosen[0] = wrong
        return True

    cdef int follow_gradient(self, int count, int32_t top, int32_t top_right) except -1 nogil:
        """Raise the summed probability of the correct moves."""
        cdef float scale = 1.0 / SCALE, mass = 0, right_mass = 0, gradient
        cdef int sweep, i, column, features = 0, extracted = -1
        cdef int32_t score
        cdef bint is_right
        cdef Move* move
        for sweep in range(2):
            for i in range(count):
                move = &self.work.moves[i]
                for column in range(move.column, move.column + self.guide.count[move.kind]):
                    score = self.work.scores[self.work.rows[i] + column]
                    is_right = self.costs[i] == -1 or self.costs[i] == column
                    if not is_right and (top - score) * scale > 6:
                        continue
                    if not sweep:
                        mass += expf((score - top) * scale)
                        right_mass += expf((score - top_right) * scale) if is_right else 0
                        continue
                    gradient = -expf((score - top) * scale) / mass
                    gradient += expf((score - top_right) * scale) / right_mass if is_right else 0
                    if -0.02 < gradient < 0.02:
                        continue
                    if extracted != self.work.rows[i]:
                        extracted = self.work.rows[i]
                        features = self.guide.extract(self.work, self.work.state, move)
                    self.learner.update(self.work.features.data(), features, column, gradient)


cdef size_t shared_moves(const vector[Move]& a, const vector[Move]& b) noexcept nogil:
    cdef size_t shared = 0
    while shared < min(a.size(), b.size()) and same_move(&a[shared], &b[shared]):
        shared += 1
    return shared


@cython.final
cdef class BootstrapTeacher(LocalTeacher):
    """Trains on the states that an earlier model reaches (Choi and McCallum 2013, section 3.5):
    those of its one-best sequence, and of its most accurate one.
    """

    def follow(self, Selectional earlier not None, list examples):
        """Give the examples those sequences."""
        cdef Example example
        cdef int rank, word, correct, most, best
        for example in examples:
            self.load(example, 0)
            most, best = -1, 0
            for rank in range(earlier.run(self.work)):
                earlier.take(self.work, rank)
                correct = 0
                for word in range(1, self.work.n + 1):
                    correct += slots(self.work.state)[word].head == self.work.gold.head[word]
                if correct > most:
                    most, best = correct, earlier.ranking[rank]
            example.paths.clear()
            example.paths.push_back(earlier.paths[0])
            if best:
                example.paths.push_back(earlier.paths[best])

    cdef int teach(self, Example example) except -1 nogil:
        self.learner.time += 1
        self.retrace(example.paths[0], 0)
        if example.paths.size() > 1:
            self.retrace(example.paths[1], shared_moves(example.paths[0], example.paths[1]))

    cdef int retrace(self, vector[Move]& path, size_t start) except -1 nogil:
        cdef Move ignored
        cdef size_t i
        self.guide.system.start(self.work.state, self.work.n)
        for i in range(path.size()):
            if i >= start:
                self.step(&ignored)
            self.guide.play(self.work.state, &path[i])


@cython.final
cdef class GlobalTeacher(Teacher):
    """Trains whole sequences against a beam: where the best correct one lags the most (Huang,
    Fayong and Guo 2012), or with `early` where it drops out (Collins and Roark 2004).
    """

    cdef Learner learner
    cdef Beam beam
    cdef bint early
    cdef vector[Move] right, wrong

    def __init__(self, guide, lexicon, work, Learner learner not None, int width, bint early):
        super().__init__(guide, lexicon, work)
        self.learner, self.early = learner, early
        self.beam = Beam(guide, width)
        self.beam.training, self.beam.margin = True, learner.margin

    cdef int teach(self, Example example) except -1 nogil:
        cdef int64_t lag, worst = -1
        cdef int right_step = -1, wrong_step = -1, gold
        self.learner.time += 1
        self.beam.begin(self.work)
        while self.beam.advance(self.work):
            gold = 0
            while gold < self.beam.items.size() and not self.beam.items[gold].correct:
                gold += 1
            if gold == self.beam.items.size():
                break
            if self.beam.gold_outside:
                gold = self.beam.items.size() - 1
            lag = self.beam.items[0].score - self.beam.items[gold].score
            if gold and not self.beam.items[0].correct and (lag >= worst or self.early):
                worst = lag
                right_step, wrong_step = self.beam.items[gold].step, self.beam.items[0].step
            if self.early and self.beam.gold_outside:
                break
        if self.beam.items[0].correct:
            return 0
        self.beam.trace(right_step, -1, self.right)
        self.beam.trace(wrong_step, -1, self.wrong)
        cdef size_t shared = shared_moves(self.right, self.wrong)
        self.reinforce(self.right, shared, 1)
        self.reinforce(self.wrong, shared, -1)

    cdef int reinforce(self, vector[Move]& path, size_t start, float amount) except -1 nogil:
        cdef size_t i
        cdef int count
        self.guide.system.start(self.work.state, self.work.n)
        for i in range(path.size()):
            if i >= start:
                count = self.guide.extract(self.work, self.work.state, &path[i])
                self.learner.update(self.work.features.data(), count, path[i].column, amount)
            self.guide.play(self.work.state, &path[i])
