"""Ways to train the parser's linear model: move by move, or on whole sequences."""

cimport cython
from libc.math cimport expf
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.state cimport Move, slots
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE, Option
from treeconv.parsers.scorers.linear.learner cimport Learner, is_negligible
from treeconv.parsers.search.beam cimport Beam
from treeconv.parsers.search.guide cimport Guide, same_move, same_site, scores_of
from treeconv.parsers.search.selectional cimport Selectional
from treeconv.parsers.systems.base cimport Moves
from treeconv.parsers.training.oracle cimport is_right
from treeconv.trees.growing cimport copy_to, grow_to

cdef float IMPROBABLE = 6  # nats behind the best, from which a wrong move adds no gradient


cdef class Trainer(Oracle):
    """The base class of the trainers of the parser's moves."""

    cdef int learn_from(self, Example example) except -1 nogil:
        """Train on an example that has been loaded."""
        pass

    def train(self, list examples, double predicted_tag_rate):
        cdef Example example
        for example in examples:
            with nogil:
                self.load(example, predicted_tag_rate)
                self.guide.scorer.prepare(self.analysis)
                self.learn_from(example)


cdef class LinearTrainer(Trainer):
    """Trains a linear model of the moves."""

    cdef Learner learner

    def __init__(self, Guide guide not None, lexicon, random_state):
        super().__init__(guide, lexicon, random_state)
        self.learner = guide.scorer

    cdef void extract(self, const Move* move) noexcept nogil:
        """Give the learner the features of a move in the current state."""
        cdef Focus focus
        self.guide.system.focus(self.analysis.tokens, self.analysis.state, move, &focus)
        self.learner.extract(self.analysis, self.analysis.state, &focus)


cdef class LocalTrainer(LinearTrainer):
    """Trains each decision, following the best correct move.

    With a dynamic oracle it follows its own mistake instead, with probability `exploration`.
    """

    cdef public double exploration

    cdef int learn_from(self, Example example) except -1 nogil:
        cdef Move move
        self.learner.time += 1
        while self.step(&move):
            self.guide.play(self.analysis.state, &move)

    cdef bint step(self, Move* chosen) except? -1 nogil:
        """Learn from the current state, and choose a move; False if the state is final."""
        cdef int count = self.guide.list_moves(self.analysis, self.analysis.state), i, column
        cdef float score, right_score = LOWEST_SCORE, wrong_score = LOWEST_SCORE
        cdef Move right, wrong
        cdef const Move* move
        if not count:
            return False
        chosen[0] = right = wrong = self.guide.moves[0]
        if self.guide.is_forced():
            return True
        self.mark_correct_moves()
        self.guide.score_moves(self.analysis, self.analysis.state)
        for i in range(count):
            move = &self.guide.moves[i]
            for column in range(move.column, move.column + self.guide.count[move.kind]):
                score = scores_of(self.guide, i)[column]
                if is_right(self, i, column):
                    if score > right_score:
                        right, right_score = move[0], score
                        right.column = column
                elif score > wrong_score:
                    wrong, wrong_score = move[0], score
                    wrong.column = column
        if self.learner.logistic:
            self.follow_gradient(max(right_score, wrong_score), right_score)
        elif wrong_score + self.learner.margin >= right_score:
            self.extract(&right)
            self.learner.update(right.column, 1)
            if not same_site(&right, &wrong):
                self.extract(&wrong)
            self.learner.update(wrong.column, -1)
        chosen[0] = right
        if wrong_score > right_score and self.guide.system.dynamic:
            if self.random_state.random() < self.exploration:
                chosen[0] = wrong
        return True

    cdef void follow_gradient(self, float top, float top_right) noexcept nogil:
        """Raise the summed probability of the correct moves."""
        cdef float mass = 0, right_mass = 0, score, gradient
        cdef int sweep, i, column, extracted = -1
        cdef bint right
        cdef const Option* option
        for sweep in range(2):
            for i in range(self.guide.moves.size()):
                option = &self.guide.options[i]
                for column in range(option.column, option.column + option.count):
                    score, right = scores_of(self.guide, i)[column], is_right(self, i, column)
                    if not right and (top - score) / SCALE > IMPROBABLE:
                        continue
                    if not sweep:
                        mass += expf((score - top) / SCALE)
                        right_mass += expf((score - top_right) / SCALE) if right else 0
                        continue
                    gradient = -expf((score - top) / SCALE) / mass
                    gradient += expf((score - top_right) / SCALE) / right_mass if right else 0
                    if is_negligible(gradient):
                        continue
                    if extracted != option.site:
                        extracted = option.site
                        self.extract(&self.guide.moves[i])
                    self.learner.update(column, gradient)


cdef size_t shared_moves(const Moves& a, const Moves& b) noexcept nogil:
    cdef size_t shared = 0
    while shared < min(a.size(), b.size()) and same_move(&a[shared], &b[shared]):
        shared += 1
    return shared


@cython.final
cdef class BootstrapTrainer(LocalTrainer):
    """Trains on the states that an earlier model reaches (Choi and McCallum 2013, section 3.5):
    those of its one-best sequence, and of its most accurate one.
    """

    cdef vector[Moves] one_best, most_accurate  # by example

    def follow(self, Selectional earlier not None, list examples):
        """Parse the examples with the earlier model, and keep those two sequences for each."""
        cdef Example example
        cdef int rank, word, correct, most, best
        for example in examples:
            self.load(example, 0)
            most, best = -1, 0
            for rank in range(earlier.run(self.analysis)):
                earlier.take(self.analysis, rank)
                correct = 0
                for word in range(1, self.analysis.n + 1):
                    correct += slots(self.analysis.state)[word].head == self.gold.head[word]
                if correct > most:
                    most, best = correct, earlier.ranking[rank]
            grow_to(self.one_best, example.number + 1)
            grow_to(self.most_accurate, example.number + 1)
            copy_to(self.one_best[example.number], earlier.paths[0])
            if best:
                copy_to(self.most_accurate[example.number], earlier.paths[best])

    cdef int learn_from(self, Example example) except -1 nogil:
        cdef const Moves* first = &self.one_best.at(example.number)
        cdef const Moves* second = &self.most_accurate.at(example.number)
        self.learner.time += 1
        self.retrace(first[0], 0)
        self.retrace(second[0], shared_moves(first[0], second[0]))

    cdef int retrace(self, const Moves& path, size_t start) except -1 nogil:
        cdef Move ignored
        cdef size_t i
        self.guide.system.start(self.analysis.state, self.analysis.n)
        for i in range(path.size()):
            if i >= start:
                self.step(&ignored)
            self.guide.play(self.analysis.state, &path[i])


@cython.final
cdef class GlobalTrainer(LinearTrainer):
    """Trains whole sequences against a beam: where the best correct one lags the most (Huang,
    Fayong and Guo 2012), or with `early` where it drops out (Collins and Roark 2004).
    """

    cdef Beam beam
    cdef bint early
    cdef Moves right_path, wrong_path

    def __init__(self, guide, lexicon, random_state, int width, bint early):
        super().__init__(guide, lexicon, random_state)
        self.beam, self.early = Beam(guide, width), early
        self.beam.gold, self.beam.margin = self.gold, self.learner.margin

    cdef int learn_from(self, Example example) except -1 nogil:
        cdef int64_t lag, worst = -1
        cdef int right_step = -1, wrong_step = -1, right
        self.learner.time += 1
        self.beam.begin(self.analysis)
        while self.beam.advance(self.analysis):
            right = 0
            while right < self.beam.items.size() and not self.beam.items[right].correct:
                right += 1
            if right == self.beam.items.size():
                break
            if self.beam.right_outside:
                right = self.beam.items.size() - 1
            lag = self.beam.items[0].score - self.beam.items[right].score
            if right and not self.beam.items[0].correct and (lag >= worst or self.early):
                worst = lag
                right_step, wrong_step = self.beam.items[right].step, self.beam.items[0].step
            if self.early and self.beam.right_outside:
                break
        if self.beam.items[0].correct:
            return 0
        self.beam.trace(right_step, -1, self.right_path)
        self.beam.trace(wrong_step, -1, self.wrong_path)
        cdef size_t shared = shared_moves(self.right_path, self.wrong_path)
        self.reinforce(self.right_path, shared, 1)
        self.reinforce(self.wrong_path, shared, -1)

    cdef void reinforce(self, const Moves& path, size_t start, float amount) noexcept nogil:
        cdef size_t i
        self.guide.system.start(self.analysis.state, self.analysis.n)
        for i in range(path.size()):
            if i >= start:
                self.extract(&path[i])
                self.learner.update(path[i].column, amount)
            self.guide.play(self.analysis.state, &path[i])
