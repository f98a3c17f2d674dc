"""Greedy search, which is also the interface of every search, and selectional branching."""

from libc.math cimport exp
from libc.stdint cimport int32_t
from libcpp.algorithm cimport stable_sort

from treeconv.parsers.weights cimport SCALE
from treeconv.trees.growing cimport copy_to, fill

cdef double MARGIN = 0.88  # Choi and McCallum's m


cdef class Search:
    """One thread's searcher."""

    def __init__(self, Guide guide not None, int width=1):
        if not 1 <= width <= 4096:
            raise ValueError("impossible beam")
        self.guide, self.width = guide, width

    cdef int run(self, Workspace work) except? -1 nogil:
        """Leave the best parse in `work.state` and `work.path`; return how many were found."""
        work.path.clear()
        self.guide.system.start(work.state, work.n)
        self.guide.complete(work, work.state)
        return 1

    cdef int take(self, Workspace work, int rank) except -1 nogil:
        """Put one of the last run's parses there."""
        self.replay(work)

    cdef double score_of(self, int rank) noexcept nogil:
        return 0

    cdef void replay(self, Workspace work) noexcept nogil:
        cdef size_t i
        self.guide.system.start(work.state, work.n)
        for i in range(work.path.size()):
            self.guide.play(work.state, &work.path[i])


cdef bint more_probable(const Branch& a, const Branch& b) noexcept nogil:
    return a.probability > b.probability


cdef class Selectional(Search):
    """Branch from the greedy sequence at its least confident moves (Choi and McCallum 2013)."""

    cdef int run(self, Workspace work) except? -1 nogil:
        cdef int count, i, k
        cdef Branch* branch
        work.path.clear()
        self.branches.clear()
        self.guide.system.start(work.state, work.n)
        fill(self.scores, 1, self.follow(work, 0, True))
        stable_sort(self.branches.begin(), self.branches.end(), more_probable)
        count = min(self.width, <int>self.branches.size() + 1)
        self.paths.resize(max(<int>self.paths.size(), count))
        copy_to(self.paths[0], work.path)
        fill(self.ranking, 1, 0)
        for i in range(1, count):
            branch = &self.branches[i - 1]
            work.path.assign(self.paths[0].begin(), self.paths[0].begin() + branch.step)
            work.path.push_back(branch.move)
            self.replay(work)
            self.scores.push_back(self.follow(work, branch.before + branch.probability, False))
            copy_to(self.paths[i], work.path)
            k = i
            while k and self.scores[self.ranking[k - 1]] < self.scores[i]:
                k -= 1
            self.ranking.insert(self.ranking.begin() + k, i)
        self.take(work, 0)
        return count

    cdef int take(self, Workspace work, int rank) except -1 nogil:
        copy_to(work.path, self.paths[self.ranking[rank]])
        self.replay(work)

    cdef double score_of(self, int rank) noexcept nogil:
        return self.scores[self.ranking[rank]]

    cdef double follow(self, Workspace work, double total, bint branching) except? -1 nogil:
        """Finish `work.state` greedily, and return the mean probability of its moves."""
        cdef int count, i, column, kind
        cdef int32_t score, top, next_score
        cdef Move best, second
        cdef double mass, runner_up, scale = SCALE
        while True:
            count = self.guide.list_moves(work, work.state)
            if not count:
                return total / max(<int>work.path.size(), 1)
            self.guide.score_moves(work, work.state)
            best = second = work.moves[0]
            top = next_score = -(1 << 30)
            mass = 0
            for i in range(count):
                kind = work.moves[i].kind
                for column in range(
                    self.guide.first[kind], self.guide.first[kind] + self.guide.count[kind]
                ):
                    score = work.scores[work.rows[i] + column]
                    work.moves[i].column = column
                    if score > top:
                        mass = mass * exp((top - score) / scale) + 1
                        second, next_score = best, top
                        best, top = work.moves[i], score
                        continue
                    mass += exp((score - top) / scale)
                    if score > next_score:
                        second, next_score = work.moves[i], score
            runner_up = exp((next_score - top) / scale) / mass
            if branching and runner_up > 0 and 1 / mass - runner_up <= MARGIN:
                self.branches.push_back(Branch(runner_up, total, work.path.size(), second))
            total += 1 / mass
            work.path.push_back(best)
            self.guide.play(work.state, &best)
