"""A cascade of two scorers. Most labelling decisions are obvious from a few features, and need no
more.
"""

cimport cython

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE, Decision, Option, Scorer


@cython.final
cdef class Cascade(Scorer):
    """Returns the scores of `quick` if its best option is `lead` nats ahead, and else those of
    `full`.
    """

    cdef Scorer quick, full
    cdef float lead

    def __init__(self, Scorer quick not None, Scorer full not None, float lead):
        super().__init__(full.columns)
        if quick.columns != full.columns or not lead > 0:
            raise ValueError("the two scorers of a cascade do not fit together")
        self.quick, self.full, self.lead = quick, full, lead * SCALE
        self.attributes = quick.attributes | full.attributes

    cdef int prepare(self, Analysis analysis) except -1 nogil:
        self.quick.prepare(analysis)
        self.full.prepare(analysis)

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        cdef const Option* option
        cdef float top = LOWEST_SCORE, second = LOWEST_SCORE, score
        cdef int i, column
        self.quick.score(analysis, decision, out)
        for i in range(decision.options.count):
            option = &decision.options.each[i]
            for column in range(option.column, option.column + option.count):
                score = out[option.site * self.width + column]
                second, top = max(second, min(top, score)), max(top, score)
        if top - second < self.lead:
            self.full.score(analysis, decision, out)
