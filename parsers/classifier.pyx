"""Classifiers for the passes around the transition system: tagging and labelling."""

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport int32_t

from treeconv.parsers.weights cimport SCALE, padded
from treeconv.trees.growing cimport entry, fill

cdef enum:
    BLOCK = 16  # columns that are scored together


@cython.final
cdef class Choices:
    """Lists of classes by key."""

    def __init__(self, int classes, entries):
        self.lists = [classes, *range(classes)]
        known = {}
        for key, numbers in entries:
            numbers = tuple(numbers)
            if numbers not in known:
                if not numbers or not all([0 <= number < classes for number in numbers]):
                    raise ValueError("impossible choices")
                known[numbers] = self.lists.size()
                for number in (len(numbers), *sorted(numbers)):
                    self.lists.push_back(number)
            self.starts.set(key, known[numbers])

    cdef const int* find(self, uint32_t key) noexcept nogil:
        cdef uint32_t start = self.starts.get(key)
        return &self.lists[start] if start else <int*>NULL


cdef int recorded(Workspace work, const int* options, int best) except -1 nogil:
    """`best` of the scored options, or the runner-up if the workspace's record overrules it."""
    cdef const int32_t* scores = work.scores.data()
    cdef int i, second = options[1] if options[1] != best else options[2]
    cdef float mass = 0, scale = 1.0 / SCALE
    for i in range(1, options[0] + 1):
        mass += expf((scores[options[i]] - scores[best]) * scale)
        if options[i] != best and scores[options[i]] > scores[second]:
            second = options[i]
    if work.decisions.overrules(-logf(mass), (scores[best] - scores[second]) * scale):
        return second
    return best


@cython.final
cdef class Classifier:
    """Chooses among the classes that training has seen with a key, such as a word's tag.

    A new one only counts its keys and classes; `settle` then gives it choices and a learner.
    """

    def __init__(self, Features features not None, int classes, choices=None, Table weights=None,
                 Readout readout=None):
        self.readout = readout
        if (weights is not None and weights.columns != classes) or (
            readout is not None and readout.classes != classes
        ):
            raise ValueError("the weights do not fit the classes")
        self.features, self.classes, self.weights = features, classes, weights
        self.counting = weights is None
        self.choices = Choices(classes, choices or ())

    def settle(self, Learner learner not None, int least, double share):
        """Keep the keys seen `least` times, each with the classes that have `share` of them."""
        seen = {}
        for pair, times in sorted(dict(self.counts).items()):
            seen.setdefault(pair >> 32, {})[pair & 0xFFFFFFFF] = times
        choices = []
        for key, classes in seen.items():
            total = sum(classes.values())
            if total >= least:
                choices.append((key, [c for c, times in classes.items() if times >= share * total]))
        self.__init__(self.features, self.classes, choices, learner)
        self.learner = learner
        self.counts.clear()
        return choices

    def finish(self):
        """Stop learning, and use the averaged weights."""
        self.weights, self.learner = self.learner.averaged(), None

    cdef const int* options(self, uint32_t key, uint32_t fallback, int gold) except NULL nogil:
        if self.counting and gold >= 0:
            entry(self.counts, <uint64_t>key << 32 | gold)[0] += 1
            entry(self.counts, <uint64_t>fallback << 32 | gold)[0] += 1
        cdef const int* found = self.choices.find(key)
        if not found:
            found = self.choices.find(fallback)
        if not found:
            found = self.choices.lists.data()
        return found

    cdef int score(self, Workspace work, const Focus* focus, const int* options) except? -1 nogil:
        """Put each option's score into `work.scores`; return the number of features."""
        cdef int count = self.features.extract(work, work.state, focus), i, first = -BLOCK
        cdef int width = padded(self.classes)
        cdef float vote
        if work.scores.size() < width:
            work.scores.resize(width)
        for i in range(1, options[0] + 1):
            if options[i] >= first + BLOCK:
                first = options[i] & ~7
                self.weights.score(
                    work, count, first, min(BLOCK, width - first), &work.scores[first]
                )
        if self.readout is not None:
            work.numbers.resize(self.readout.width)
            self.readout.score(work, work.state, focus, work.numbers.data())
            for i in range(1, options[0] + 1):  # the mean of two sets of log probabilities
                vote = self.readout.share * SCALE * work.numbers[options[i]]
                vote += work.scores[options[i]]
                work.scores[options[i]] = <int32_t>(vote / (1 + self.readout.share))
        return count

    cdef int teach_readout(self, Workspace work, const Focus* focus, const int* options,
                           int gold) except -1 nogil:
        cdef int i
        cdef float top = -1e30, mass = 0
        work.numbers.resize(self.readout.width)
        fill(work.gradient, self.readout.width, 0)
        self.readout.score(work, work.state, focus, work.numbers.data())
        for i in range(1, options[0] + 1):
            top = max(top, work.numbers[options[i]])
        for i in range(1, options[0] + 1):
            work.gradient[options[i]] = expf(work.numbers[options[i]] - top)
            mass += work.gradient[options[i]]
        if 0 < work.gradient[gold] < 0.998 * mass:
            for i in range(1, options[0] + 1):
                work.gradient[options[i]] = (options[i] == gold) - work.gradient[options[i]] / mass
            self.readout.learn(work, work.gradient.data())

    cdef int decide(self, Workspace work, const Focus* focus, const int* options,
                    int gold) except? -1 nogil:
        """The best option. While there is a learner, it learns from `gold`, unless that is -1."""
        cdef int i, count, best = options[1]
        cdef bint possible = False
        cdef float mass = 0, gradient, scale
        if self.counting:
            return max(gold, 0)
        if options[0] == 1:
            return best
        if gold >= 0 and self.learner is None:  # only the network is in training
            if self.readout is not None:
                self.teach_readout(work, focus, options, gold)
            return gold
        count = self.score(work, focus, options)
        cdef const int32_t* scores = work.scores.data()
        for i in range(1, options[0] + 1):
            best = options[i] if scores[options[i]] > scores[best] else best
            possible |= options[i] == gold
        if work.decisions is not None:
            return recorded(work, options, best)
        if self.learner is None or not possible:
            return best
        self.learner.time += 0.02
        scale = 1.0 / SCALE
        for i in range(1, options[0] + 1):
            mass += expf((scores[options[i]] - scores[best]) * scale)
        for i in range(1, options[0] + 1):
            gradient = options[i] == gold
            gradient -= expf((scores[options[i]] - scores[best]) * scale) / mass
            if not -0.02 < gradient < 0.02:
                self.learner.update(work.features.data(), count, options[i], gradient)
        return best


cdef class Stage:
    """A pass over a sentence that is made of classifiers' decisions."""

    def __init__(self, dict classifiers):
        self.classifiers = classifiers
        for classifier in classifiers.values():
            self.columns |= classifier.features.columns

    cdef int teach(self, Workspace work, Example example) except -1 nogil:
        """Make the decisions for a sentence whose tokens are read, with the right answers."""
        pass

    def train(self, list examples, Lexicon lexicon not None, Workspace work not None, double noise,
              double dropout):
        cdef Example example
        work.dropout = <uint32_t>(dropout * 4294967295.0)
        for example in examples:
            with nogil:
                example.load(work, lexicon, self.columns, noise)
                self.teach(work, example)
        work.dropout = 0
