"""Greedy search, which is also the interface of every search."""

from treeconv.trees.growing cimport copy_to


cdef class Search:
    """Greedy search on one thread. Several searches can take turns with one guide."""

    def __init__(self, Guide guide not None, int width=1):
        if width < 1:
            raise ValueError("impossible beam")
        self.guide, self.width = guide, width

    cdef int run(self, Analysis analysis) except? -1 nogil:
        """Leave the best parse in the analysis's `state` and `path`; return how many were found."""
        cdef int count, i, best
        cdef float score, top
        self.path.clear()
        self.guide.system.start(analysis.state, analysis.n)
        while True:
            count = self.guide.list_moves(analysis, analysis.state)
            if not count:
                break
            best = 0
            if not self.guide.is_forced():
                self.guide.score_moves(analysis, analysis.state)
                top = self.guide.best_column(0)
                for i in range(1, count):
                    score = self.guide.best_column(i)
                    if score > top:
                        best, top = i, score
            self.path.push_back(self.guide.moves[best])
            self.guide.play(analysis.state, &self.guide.moves[best])
        copy_to(analysis.path, self.path)
        return 1

    cdef int take(self, Analysis analysis, int rank) except -1 nogil:
        """Put the parse at this rank of the last run into the analysis."""
        copy_to(analysis.path, self.path)
        self.guide.replay(analysis.state, analysis.n, analysis.path)

    cdef double score_of(self, int rank) noexcept nogil:
        return 0
