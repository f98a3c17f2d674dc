"""Finished weights, and the table that they share with the learner.

A feature selects a row that starts anywhere in one flat table. Rows overlap, so a feature that
matters to few columns leaves the others' room to other features.
"""

cimport cython
from libc.stdint cimport int8_t

from treeconv.parsers.core.kernels cimport Selection, fetch_rows, sum_rows
from treeconv.parsers.core.memory cimport address_of
from treeconv.parsers.scorers.base cimport COLUMN_BLOCK, Decision, Option, padded

cdef enum:
    FEWEST_BITS = 4
    MOST_BITS = 28
    NO_SITE = -1
    MOST_FETCHED = 256  # columns
    SPAN = 32  # options that begin within this many columns are summed in one go


cdef class Linear(Scorer):
    """The base class of linear scorers over hashed features."""

    def __init__(self, str templates, int columns, int bits, bint has_dense_rows=False):
        super().__init__(columns)
        if not FEWEST_BITS <= bits <= MOST_BITS:
            raise ValueError("impossible shape of weights")
        self.features, self.bits = Features(templates), bits
        self.attributes = self.features.attributes
        self.size = (1 << bits) + self.width + COLUMN_BLOCK
        self.mask = (1 << bits) - (2 if has_dense_rows or columns <= COLUMN_BLOCK else COLUMN_BLOCK)

    cdef void extract(self, Analysis analysis, const State* state,
                      const Focus* focus) noexcept nogil:
        self.features.extract(analysis, state, focus)

    cdef void sum(self, int first, int width, float* out) noexcept nogil:
        """Add up `width` columns from `first` on, both padded, for the extracted features."""
        pass

    cdef int score(self, Analysis analysis, const Decision* decision, float* out) except -1 nogil:
        self.sum_options(analysis, decision, NO_SITE, out)

    cdef void sum_options(self, Analysis analysis, const Decision* decision, int extracted,
                          float* out) noexcept nogil:
        """Score a decision. The features of the site `extracted` are there already."""
        cdef const Option* option = decision.options.each
        cdef const Option* stop = option + decision.options.count
        cdef int site, first, end
        if self.width <= SPAN:
            for site in range(decision.site_count):
                if site != extracted:
                    self.extract(analysis, decision.state, &decision.sites[site])
                self.sum(0, self.width, out + site * self.width)
            return
        site = extracted
        while option < stop:
            if option.site != site:
                site = option.site
                self.extract(analysis, decision.state, &decision.sites[site])
            first = end = option.column & -COLUMN_BLOCK
            while option < stop and option.site == site and first <= option.column < first + SPAN:
                end = max(end, option.column + option.count)
                option += 1
            self.sum(first, padded(end) - first, out + site * self.width + first)


@cython.final
cdef class Weights(Linear):
    """A trained linear model, with one byte for each weight."""

    cdef object owner
    cdef const int8_t* table
    cdef int step

    def __init__(self, spec, int columns, table):
        super().__init__(spec.templates, columns, spec.bits, bool(spec.has_dense_rows))
        self.owner, self.step = memoryview(table), spec.step
        if not 0 < self.step <= LARGEST_STEP or self.owner.nbytes != self.size:
            raise ValueError("the weights have the wrong size")
        self.table = <const int8_t*>address_of(self.owner)
        self.features.hasher.fetch_from(<const char*>self.table, self.mask)

    cdef void begin_scoring(self, Analysis analysis, const Decision* decision) noexcept nogil:
        cdef const Option* options = decision.options.each
        cdef int i, first = self.width, end = 0
        if not decision.site_count:
            return
        for i in range(decision.options.count):
            if not options[i].site:
                first = min(first, options[i].column)
                end = max(end, options[i].column + options[i].count)
        self.extract(analysis, decision.state, decision.sites)
        if 0 < end - first <= MOST_FETCHED:
            fetch_rows(self.table + first, self.selection(), end - first)

    cdef int finish_scoring(self, Analysis analysis, const Decision* decision,
                            float* out) except -1 nogil:
        self.sum_options(analysis, decision, 0, out)

    cdef Selection selection(self) noexcept nogil:
        return Selection(self.features.values.data(), self.features.count, self.mask)

    cdef void sum(self, int first, int width, float* out) noexcept nogil:
        sum_rows(self.table + first, self.selection(), self.step, width, out)
