"""Train the network on the oracle's moves and on the passes' decisions together."""

cimport cython
from cpython.ref cimport PyObject
from libc.math cimport expf
from libc.stdint cimport uint32_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport Move
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, Decision, Option
from treeconv.parsers.scorers.recurrent.learning cimport LearningReadout
from treeconv.parsers.scorers.recurrent.network cimport input_key
from treeconv.parsers.search.guide cimport Guide
from treeconv.parsers.training.oracle cimport is_right
from treeconv.parsers.training.trainers cimport Trainer
from treeconv.trees.growing cimport entry, fill

from treeconv.parsers.features.language import attribute_bits, attribute_position

cdef float WARM_UP = 100  # the rate rises over the first 1 / WARM_UP of the training
cdef float SURE = -0.002  # a right move with this log probability leaves nothing to learn


def count_inputs(
    list examples, Lexicon lexicon not None, inputs, RandomState random_state not None
):
    """Return how often each value of the attributes `inputs` occurs, by its key in a vocabulary."""
    cdef unordered_map[uint32_t, int] counts
    cdef vector[int] positions = [attribute_position(name) for name in inputs]
    cdef int word, position, attributes = attribute_bits(*inputs)
    cdef Analysis analysis = Analysis()
    cdef Example example
    for example in examples:
        example.load(analysis, lexicon, attributes, random_state, 0)
        for word in range(analysis.n + 1):
            for position in positions:
                entry(counts, input_key(analysis, word, position))[0] += 1
    return dict(counts)


@cython.final
cdef class NetworkTrainer(Trainer):
    """Trains a network on the moves and the passes' decisions, which are scored by its readouts
    alone.

    The learning rate falls to 0 over `sentences`.
    """

    cdef LearningReadout readout
    cdef list references
    cdef vector[PyObject*] passes
    cdef vector[float] gradient  # laid out like the readout's logits
    cdef float rate
    cdef long seen, sentences
    cdef int words, batch

    def __init__(self, Guide guide not None, lexicon, random_state, list passes, float rate,
                 long sentences, int batch):
        cdef Pass each_pass
        super().__init__(guide, lexicon, random_state)
        self.readout, self.references = guide.scorer, passes
        for each_pass in passes:
            self.passes.push_back(<PyObject*>each_pass)
        self.rate, self.sentences, self.batch = rate, sentences, batch

    cdef int learn_from(self, Example example) except -1 nogil:
        cdef Move move
        cdef PyObject* each_pass
        cdef float done = self.seen / <float>self.sentences
        while self.step(&move):
            self.guide.play(self.analysis.state, &move)
        for each_pass in self.passes:
            (<Pass>each_pass).learn_from(self.analysis, example, self.random_state)
        self.readout.learner.learn()
        self.seen += 1
        self.words += self.analysis.n
        if self.words >= self.batch:
            self.readout.learner.optimizer.step(self.rate * max(min(WARM_UP * done, 1 - done), 0))
            self.words = 0

    cdef bint step(self, Move* chosen) except? -1 nogil:
        """Raise the summed probability of the correct moves, and choose the likeliest of them."""
        cdef int count = self.guide.list_moves(self.analysis, self.analysis.state), i, column, sweep
        cdef int stride = self.readout.stride, at, site
        cdef float best = LOWEST_SCORE, right_mass = 0, score
        cdef const Decision* decision = &self.guide.decision
        cdef const Option* option
        if not count:
            return False
        chosen[0] = self.guide.moves[0]
        if self.guide.is_forced():
            return True
        self.mark_correct_moves()
        self.guide.pose(self.analysis, self.analysis.state)
        self.readout.read(self.analysis, decision)
        cdef float mass = self.readout.log_mass(decision.options)
        fill(self.gradient, decision.site_count * stride, 0)
        for sweep in range(2):
            for i in range(count):
                option = &self.guide.options[i]
                for column in range(option.column, option.column + option.count):
                    at = option.site * stride + column
                    score = self.readout.logits[at] - mass
                    if sweep:
                        self.gradient[at] -= expf(score)
                    if not is_right(self, i, column):
                        continue
                    if sweep:
                        self.gradient[at] += expf(score - best) / right_mass
                    elif score > best:
                        right_mass = right_mass * expf(best - score) + 1
                        best, chosen[0] = score, self.guide.moves[i]
                        chosen.column = column
                    else:
                        right_mass += expf(score - best)
            if best > SURE:
                return True
        for site in range(decision.site_count):
            if decision.site_count > 1:  # with one, the readout still holds its hidden layer
                self.readout.read_site(self.analysis, decision, site)
            self.readout.learn(&self.gradient[site * stride])
        return True
