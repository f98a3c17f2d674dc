"""Record the oracle's decisions on training sentences, as arrays that PyTorch can learn from."""

cimport cython
from cpython.ref cimport PyObject
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport NONE, Move, State
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.extraction cimport Features
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.parsers.scorers.base cimport Option, Options
from treeconv.parsers.search.guide cimport NO_COLUMN, Guide
from treeconv.parsers.training.oracle cimport Oracle, is_right

cpdef enum ColumnStatus:  # of a column at a decision: not offered, wrong or right
    CLOSED
    WRONG
    RIGHT


cdef bytes taken(vector[int]& numbers):
    cdef bytes data = (<char*>numbers.data())[:sizeof(int) * numbers.size()]
    numbers.clear()
    return data


@cython.final
cdef class TrainingInstances:
    """The training instances of one readout, with a row for each decision site."""

    cdef Features features
    cdef readonly int attributes
    cdef int mask
    cdef int first  # the number of the sentence's root among the batch's words
    cdef vector[int] words, rows, answers, statuses

    def __init__(self, spec):
        self.features, self.mask = Features(spec.templates), spec.rows - 1
        self.attributes = self.features.attributes

    cdef int record(self, Analysis analysis, const State* state, const Focus* focus,
                    int answer) except -1 nogil:
        cdef int i, word
        self.features.extract(analysis, state, focus)
        for i in range(self.features.vectors.size()):
            word = self.features.words[self.features.vectors[i]]
            self.words.push_back(NONE if word == NONE else self.first + word)
        for i in range(self.features.count):
            self.rows.push_back(self.features.values[i] & self.mask)
        self.answers.push_back(answer)

    def take(self):
        """Return and clear the instances, as four strings of C ints.

        They hold each site's addressed words (-1 for none), the embeddings of its features, its
        gold class, and the status of each column. For moves, the number of the decision stands in
        place of the class.
        """
        return taken(self.words), taken(self.rows), taken(self.answers), taken(self.statuses)


@cython.final
cdef class RecordingClassifier(Classifier):
    """Returns the gold answer, and records the decision: `always`, or only where there
    is a choice.
    """

    cdef TrainingInstances instances
    cdef bint always

    def __init__(self, choices, TrainingInstances instances, bint always):
        super().__init__(choices, None)
        self.instances, self.always = instances, always

    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil:
        if answer == NO_ANSWER:
            return options.each[0].column
        if self.instances is not None and (self.always or options.count > 1):
            self.instances.record(analysis, analysis.state, focus, answer)
        return answer


@cython.final
cdef class OracleRecorder(Oracle):
    """Follows the oracle through sentences, and records each decision.

    The first of `instance_sets` takes the moves, and the others take the decisions of the passes.
    """

    cdef TrainingInstances moves
    cdef list instance_sets, passes
    cdef int decisions
    cdef PyObject* constraints  # of the current example, or NULL

    def __init__(self, Guide guide not None, lexicon, list instance_sets, list passes):
        super().__init__(guide, lexicon)
        self.moves, self.instance_sets, self.passes = instance_sets[0], instance_sets, passes
        for reader in (*instance_sets, *passes):
            self.attributes |= reader.attributes

    def write(self, list examples, RandomState random_state not None, double predicted_tag_rate):
        """Record the decisions on these examples.

        Words are numbered through, with each root first.
        """
        cdef Example example
        cdef TrainingInstances instances
        cdef Pass each_pass
        cdef Move move
        cdef int first = 0
        self.random_state, self.decisions = random_state, 0
        for example in examples:
            for instances in self.instance_sets:
                instances.first = first
            self.load(example, predicted_tag_rate)
            self.constraints = NULL
            if example.constraints is not None:
                self.constraints = <PyObject*>example.constraints
            while self.step(&move):
                self.guide.play(self.analysis.state, &move)
            for each_pass in self.passes:
                each_pass.learn_from(self.analysis, example, random_state)
            first += self.analysis.n + 1

    cdef bint step(self, Move* chosen) except? -1 nogil:
        """Record the current decision, and choose one of its correct moves at random.

        In a partial tree, that follows the guesses, but any move is right that keeps what is given.
        """
        cdef int count = self.guide.list_moves(self.analysis, self.analysis.state)
        cdef int i, site, column, at, columns = self.guide.columns, right = 0
        cdef const Option* option
        if not count:
            return False
        chosen[0] = self.guide.moves[0]
        if self.guide.is_forced():
            return True
        self.mark_correct_moves()
        for i in range(count):
            if self.right[i] != NO_COLUMN:
                right += 1
                if self.random_state.random() * right < 1:
                    chosen[0] = self.guide.moves[i]
                    chosen.column = max(chosen.column, self.right[i])
        if self.constraints:
            self.gold.constraints = self.constraints
            self.mark_correct_moves()
            self.gold.constraints = NULL
        self.guide.pose(self.analysis, self.analysis.state)
        for site in range(self.guide.decision.site_count):
            self.moves.record(
                self.analysis, self.analysis.state, &self.guide.sites[site], self.decisions
            )
        self.decisions += 1
        at = self.moves.statuses.size()
        self.moves.statuses.resize(at + self.guide.decision.site_count * columns, CLOSED)
        for i in range(count):
            option = &self.guide.options[i]
            for column in range(option.column, option.column + option.count):
                self.moves.statuses[at + option.site * columns + column] = (
                    RIGHT if is_right(self, i, column) else WRONG
                )
        return True
