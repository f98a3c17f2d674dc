"""The classifiers that a pass uses while it is trained, and the loops that train it."""

cimport cython
from libc.math cimport expf
from libc.stdint cimport uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Choices, Classifier
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE, Decision, Option, Options
from treeconv.parsers.scorers.linear.learner cimport Learner, is_negligible
from treeconv.parsers.scorers.recurrent.learning cimport LearningReadout
from treeconv.trees.growing cimport entry, fill

cdef float TIME_PER_DECISION = 0.02  # of a learner, for its average
cdef float SURE = 0.998  # a readout that gives the answer this probability learns nothing


cdef inline bint offers(Options options, int answer) noexcept nogil:
    cdef int i
    for i in range(options.count):
        if options.each[i].column == answer:
            return True
    return False


@cython.final
cdef class CountingClassifier(Classifier):
    """Counts which answers come with each key."""

    cdef unordered_map[uint64_t, int] counts

    def __init__(self, int classes):
        super().__init__(Choices(classes, ()), None)

    cdef int look_up(self, uint32_t key, uint32_t fallback, int answer) except -1 nogil:
        if answer != NO_ANSWER:
            entry(self.counts, <uint64_t>key << 32 | answer)[0] += 1
            entry(self.counts, <uint64_t>fallback << 32 | answer)[0] += 1
        return 0

    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil:
        return max(answer, 0)

    def common(self, int least, double share):
        """Return the keys seen `least` times, each with the classes that have `share` of them."""
        seen = {}
        for both, times in sorted(dict(self.counts).items()):
            seen.setdefault(both >> 32, {})[both & 0xFFFFFFFF] = times
        choices = []
        for key, classes in seen.items():
            total = sum(classes.values())
            if total >= least:
                kept = [number for number, times in classes.items() if times >= share * total]
                choices.append((key, tuple(kept)))
        return tuple(choices)


@cython.final
cdef class LinearClassifier(Classifier):
    """Decides by a learner's weights, and then raises the probability of the answer.

    `beside` learns from the same decisions, and must read no further attributes of the words.
    """

    cdef Learner learner
    cdef Classifier beside
    cdef vector[float] gradient  # by column, for classes with parts

    def __init__(self, choices, Learner learner not None, Classifier beside=None):
        super().__init__(choices, learner)
        self.learner, self.beside = learner, beside

    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil:
        cdef int i, column, best = Classifier.decide(self, analysis, focus, options, answer)
        cdef const float* scores = self.scores.data()
        cdef float mass = 0, gradient
        if options.count == 1 or not offers(options, answer):
            return best
        if self.beside is not None:
            self.beside.decide(analysis, focus, options, answer)
        self.learner.time += TIME_PER_DECISION
        for i in range(options.count):
            mass += expf((scores[options.each[i].column] - scores[best]) / SCALE)
        fill(self.gradient, self.part_scores.size(), 0)
        for i in range(options.count):
            column = options.each[i].column
            gradient = (column == answer) - expf((scores[column] - scores[best]) / SCALE) / mass
            if self.gradient.size():
                self.choices.spread(column, gradient, self.gradient.data())
            elif not is_negligible(gradient):
                self.learner.update(column, gradient)
        for column in range(self.gradient.size()):
            if not is_negligible(self.gradient[column]):
                self.learner.update(column, self.gradient[column])
        return best


@cython.final
cdef class ReadoutClassifier(Classifier):
    """Gives the answer, and teaches it to a readout of the network, if it has one."""

    cdef LearningReadout readout
    cdef vector[float] gradient

    def __init__(self, choices, LearningReadout readout):
        super().__init__(choices, readout)
        self.readout = readout

    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil:
        if options.count == 1 or answer == NO_ANSWER:
            return options.each[0].column
        if self.readout is not None and offers(options, answer):
            self.learn_from(analysis, Decision(analysis.state, focus, 1, options, NULL), answer)
        return answer

    cdef int learn_from(self, Analysis analysis, Decision decision, int answer) except -1 nogil:
        cdef const Option* each = decision.options.each
        cdef int i, count = decision.options.count
        cdef float top = LOWEST_SCORE, mass = 0
        cdef float* scores = self.scores.data()
        self.readout.read(analysis, &decision)
        self.choices.add_up(self.readout.logits.data(), decision.options, scores)
        for i in range(count):
            top = max(top, scores[each[i].column])
        for i in range(count):
            scores[each[i].column] = expf(scores[each[i].column] - top)
            mass += scores[each[i].column]
        if 0 < scores[answer] < SURE * mass:
            fill(self.gradient, self.readout.stride, 0)
            for i in range(count):
                self.choices.spread(
                    each[i].column, scores[each[i].column] / -mass, self.gradient.data()
                )
            self.choices.spread(answer, 1, self.gradient.data())
            self.readout.learn(self.gradient.data())


def learn_from(Pass trained_pass not None, list examples, Lexicon lexicon not None,
               RandomState random_state not None,
               double predicted_tag_rate):
    """Train a pass on the examples.

    `predicted_tag_rate` is the probability of using the tagger's tags for one.
    """
    cdef Analysis analysis = Analysis()
    cdef Example example
    for example in examples:
        with nogil:
            example.load(
                analysis, lexicon, trained_pass.attributes, random_state, predicted_tag_rate
            )
            trained_pass.prepare(analysis)
            trained_pass.learn_from(analysis, example, random_state)


def store_predictions(
    Pass trained_pass not None, list examples, Lexicon lexicon not None,
    RandomState random_state not None
):
    cdef Analysis analysis = Analysis()
    cdef Example example
    for example in examples:
        with nogil:
            example.load(analysis, lexicon, trained_pass.attributes, random_state, 0)
            trained_pass.prepare(analysis)
            trained_pass.store_predictions(analysis, example)
