"""Write down the engine's decisions about training sentences, as numbers for PyTorch to learn."""

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus
from treeconv.parsers.core.noise cimport Noise
from treeconv.parsers.core.state cimport NONE, Move, State
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.features.extraction cimport Features
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.parsers.scorers.base cimport Option, Options
from treeconv.parsers.search.guide cimport NO_COLUMN, Guide
from treeconv.parsers.training.oracle cimport Oracle, is_right

cpdef enum Verdict:  # on a column of the moves
    CLOSED
    WRONG
    RIGHT


cdef bytes taken(vector[int]& numbers):
    cdef bytes data = (<char*>numbers.data())[:sizeof(int) * numbers.size()]
    numbers.clear()
    return data


@cython.final
cdef class Notebook:
    """The sites that one readout is to learn from, a row for each."""

    cdef Features features
    cdef readonly int attributes
    cdef int mask
    cdef int first  # the number of the sentence's root among the batch's words
    cdef vector[int] words, rows, answers, verdicts

    def __init__(self, spec):
        self.features, self.mask = Features(spec.templates), spec.rows - 1
        self.attributes = self.features.attributes

    cdef int note(self, Analysis analysis, const State* state, const Focus* focus,
                  int answer) except -1 nogil:
        cdef int i, word
        self.features.extract(analysis.tokens, state, focus)
        for i in range(self.features.vectors.size()):
            word = self.features.words[self.features.vectors[i]]
            self.words.push_back(NONE if word == NONE else self.first + word)
        for i in range(self.features.count):
            self.rows.push_back(self.features.values[i] & self.mask)
        self.answers.push_back(answer)

    def take(self):
        """Since the last call, as strings of C ints: each site's addressed words (-1 for none), the
        embeddings of its features, and its right class. For moves, the number of its decision
        stands for the class, and each column has a Verdict.
        """
        return taken(self.words), taken(self.rows), taken(self.answers), taken(self.verdicts)


@cython.final
cdef class NotingClassifier(Classifier):
    """Gives the answer, and notes it if it has a notebook: `always`, or where there is a choice."""

    cdef Notebook notebook
    cdef bint always

    def __init__(self, choices, Notebook notebook, bint always):
        super().__init__(choices, None)
        self.notebook, self.always = notebook, always

    cdef int decide(self, Analysis analysis, const Focus* focus, Options options,
                    int answer) except -1 nogil:
        if answer == NO_ANSWER:
            return options.each[0].column
        if self.notebook is not None and (self.always or options.count > 1):
            self.notebook.note(analysis, analysis.state, focus, answer)
        return answer


@cython.final
cdef class Lessons(Oracle):
    """The first of `notebooks` is for the moves, and the others are those of the passes."""

    cdef Notebook moves
    cdef list notebooks, passes
    cdef int decisions

    def __init__(self, Guide guide not None, lexicon, list notebooks, list passes):
        super().__init__(guide, lexicon)
        self.moves, self.notebooks, self.passes = notebooks[0], notebooks, passes
        for own in (*notebooks, *passes):
            self.attributes |= own.attributes

    def write(self, list examples, Noise noise not None, double guessed):
        """Fill the notebooks. Words are numbered through, each sentence's root first."""
        cdef Example example
        cdef Notebook notebook
        cdef Pass own
        cdef Move move
        cdef int first = 0
        self.noise, self.decisions = noise, 0
        for example in examples:
            for notebook in self.notebooks:
                notebook.first = first
            self.load(example, guessed)
            while self.step(&move):
                self.guide.play(self.analysis.state, &move)
            for own in self.passes:
                own.teach(self.analysis, example, noise)
            first += self.analysis.n + 1

    cdef bint step(self, Move* chosen) except? -1 nogil:
        """Note the decision, and choose one of its right moves by chance."""
        cdef int count = self.guide.list_moves(self.analysis, self.analysis.state)
        cdef int i, site, column, at, columns = self.guide.columns, right = 0
        cdef const Option* option
        if not count:
            return False
        chosen[0] = self.guide.moves[0]
        if self.guide.is_forced():
            return True
        self.judge_moves()
        self.guide.pose(self.analysis, self.analysis.state)
        for site in range(self.guide.decision.site_count):
            self.moves.note(
                self.analysis, self.analysis.state, &self.guide.sites[site], self.decisions
            )
        self.decisions += 1
        at = self.moves.verdicts.size()
        self.moves.verdicts.resize(at + self.guide.decision.site_count * columns, CLOSED)
        for i in range(count):
            option = &self.guide.options[i]
            for column in range(option.column, option.column + option.count):
                self.moves.verdicts[at + option.site * columns + column] = (
                    RIGHT if is_right(self, i, column) else WRONG
                )
            if self.right[i] != NO_COLUMN:
                right += 1
                if self.noise.random() * right < 1:
                    chosen[0] = self.guide.moves[i]
                    chosen.column = max(chosen.column, self.right[i])
        return True
