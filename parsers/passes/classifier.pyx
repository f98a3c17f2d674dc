"""The classifier of a pass: it chooses among the classes that training has seen in a context."""

cimport cython
from libc.math cimport expf, logf

from treeconv.parsers.core.state cimport MAX_LABEL
from treeconv.parsers.scorers.base cimport SCALE, Decision, padded

cdef float UNSEEN_COST = 3  # in nats; training has never lowered the score of such a class


@cython.final
cdef class Choices:
    """The classes that are possible for each key, such as the tags seen with a word.

    With `parts`, the score of a class is the sum of the columns listed for it. All threads share
    one instance.
    """

    def __init__(self, int classes, entries, parts=()):
        if not 0 < classes <= MAX_LABEL or len(parts) not in (0, classes):
            raise ValueError("impossible number of classes")
        self.classes, self.columns = classes, 1 if parts else classes
        for columns in parts:
            self.part_starts.push_back(self.parts.size())
            for column in columns:
                if not 0 <= column < MAX_LABEL:
                    raise ValueError("impossible part of a class")
                self.parts.push_back(column)
                self.columns = max(self.columns, column + 1)
        self.part_starts.push_back(self.parts.size())
        for number in (classes, *range(classes)):
            self.lists.push_back(option_for(number))
        known = {}
        for key, numbers in entries:
            numbers = tuple(numbers)
            if numbers not in known:
                if not 0 <= min(numbers) <= max(numbers) < classes >= len(numbers):
                    raise ValueError("impossible choices")
                known[numbers] = self.lists.size()
                for number in (len(numbers), *sorted(numbers)):
                    self.lists.push_back(option_for(number))
            self.starts.set(key, known[numbers])

    cdef Options at(self, uint32_t start) noexcept nogil:
        """Return the list of classes that begins at `start`. The list at 0 has all classes."""
        return Options(&self.lists[start + 1], self.lists[start].column)

    cdef void add_up(self, const float* columns, Options options, float* scores) noexcept nogil:
        """Compute the score of each option from the scores of its columns."""
        cdef int i, k, number
        cdef float total
        for i in range(options.count):
            number, total = options.each[i].column, 0
            if self.parts.empty():
                total = columns[number]
            else:
                for k in range(self.part_starts[number], self.part_starts[number + 1]):
                    total += columns[self.parts[k]]
            scores[number] = total

    cdef void spread(self, int number, float amount, float* columns) noexcept nogil:
        """Add `amount` to each column of a class."""
        cdef int k
        if self.parts.empty():
            columns[number] += amount
            return
        for k in range(self.part_starts[number], self.part_starts[number + 1]):
            columns[self.parts[k]] += amount


cdef class Classifier:
    """Chooses the best of the possible classes.

    Training uses subclasses, which learn from the gold `answer` that a pass gives with each
    decision.
    """

    def __init__(self, Choices choices not None, Scorer scorer):
        if scorer is not None and scorer.columns != choices.columns:
            raise ValueError("the scorer does not fit the classes")
        self.choices, self.classes, self.scorer = choices, choices.classes, scorer
        self.scores.resize(padded(self.classes))
        if choices.parts.size():
            self.all_parts.push_back(Option(0, choices.columns, 0))
            self.part_scores.resize(padded(choices.columns))

    cdef int look_up(self, uint32_t key, uint32_t fallback, int answer) except -1 nogil:
        """Return where the possible classes for `key` begin, else those for `fallback`, else 0 for
        all.
        """
        cdef uint32_t start = self.choices.starts.get(key)
        return start if start else self.choices.starts.get(fallback)

    cdef int choose(self, Analysis analysis, const Focus* focus, uint32_t key, uint32_t fallback,
                    int answer) except -1 nogil:
        cdef int start = self.look_up(key, fallback, answer)
        return self.decide(analysis, focus, self.choices.at(start), answer)

    cdef int score(self, Analysis analysis, const Focus* focus, Options options) except -1 nogil:
        """Fill in the options' `scores`."""
        cdef Decision decision = Decision(analysis.state, focus, 1, options, NULL)
        if self.all_parts.empty():
            return self.scorer.score(analysis, &decision, self.scores.data())
        decision.options = Options(self.all_parts.data(), 1)
        self.scorer.score(analysis, &decision, self.part_scores.data())
        self.choices.add_up(self.part_scores.data(), options, self.scores.data())

    cdef int score_all(self, Analysis analysis, const Focus* focus, int start,
                       float* scores) except -1 nogil:
        """Fill in each class's score in nats. Those outside the choices at `start` lose some."""
        cdef Options usual = self.choices.at(start)
        cdef int i
        self.score(analysis, focus, self.choices.at(0))
        for i in range(self.classes):
            scores[i] = self.scores[i] / SCALE - UNSEEN_COST
        for i in range(usual.count):
            scores[usual.each[i].column] += UNSEEN_COST

    cdef int best(self, Analysis analysis, const Focus* focus, Options options) except -1 nogil:
        """Return the option with the highest score, and leave all their scores in `scores`."""
        cdef const float* scores = self.scores.data()
        cdef int i, column, best = options.each[0].column
        self.score(analysis, focus, options)
        cdef float top = scores[best]
        for i in range(1, options.count):
            column = options.each[i].column
            best = column if scores[column] > top else best
            top = max(top, scores[column])
        return best

    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil:
        if options.count == 1:
            return options.each[0].column
        cdef int best = self.best(analysis, focus, options)
        if analysis.decisions is None:
            return best
        return self.recorded(analysis.decisions, options, best)

    cdef float surprisal(self, Options options, int chosen) noexcept nogil:
        """Return the negative log probability of the option that was just chosen."""
        cdef float mass = 0
        cdef int i
        for i in range(options.count):
            mass += expf((self.scores[options.each[i].column] - self.scores[chosen]) / SCALE)
        return logf(mass)

    cdef int recorded(self, Decisions decisions, Options options, int best) except -1 nogil:
        """Record the decision. Return `best`, or the second choice if the record overrules it."""
        cdef const float* scores = self.scores.data()
        cdef int i, column, second = options.each[options.each[0].column == best].column
        for i in range(options.count):
            column = options.each[i].column
            if column != best and scores[column] > scores[second]:
                second = column
        cdef float margin = (scores[best] - scores[second]) / SCALE
        if decisions.overrules(-self.surprisal(options, best), margin):
            return second
        return best
