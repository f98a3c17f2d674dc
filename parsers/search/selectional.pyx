"""Branch from the greedy sequence at its least confident moves (Choi and McCallum 2013)."""

from libc.math cimport exp
from libcpp.algorithm cimport stable_sort

from treeconv.parsers.scorers.base cimport LOWEST_SCORE, SCALE
from treeconv.parsers.search.guide cimport scores_of
from treeconv.trees.growing cimport copy_to, fill, grow_to

cdef double MARGIN = 0.88  # their m


cdef bint more_probable(const Branch& a, const Branch& b) noexcept nogil:
    return a.probability > b.probability


cdef class Selectional(Search):
    """Searches by selectional branching."""

    cdef int run(self, Analysis analysis) except? -1 nogil:
        cdef int count, i, k
        cdef Branch* branch
        self.path.clear()
        self.branches.clear()
        self.guide.system.start(analysis.state, analysis.n)
        fill(self.scores, 1, self.follow(analysis, 0, True))
        stable_sort(self.branches.begin(), self.branches.end(), &more_probable)
        count = min(self.width, <int>self.branches.size() + 1)
        grow_to(self.paths, count)
        copy_to(self.paths[0], self.path)
        fill(self.ranking, 1, 0)
        for i in range(1, count):
            branch = &self.branches[i - 1]
            self.path.assign(self.paths[0].begin(), self.paths[0].begin() + branch.step)
            self.path.push_back(branch.move)
            self.guide.replay(analysis.state, analysis.n, self.path)
            self.scores.push_back(self.follow(analysis, branch.before + branch.probability, False))
            copy_to(self.paths[i], self.path)
            k = i
            while k and self.scores[self.ranking[k - 1]] < self.scores[i]:
                k -= 1
            self.ranking.insert(self.ranking.begin() + k, i)
        self.take(analysis, 0)
        return count

    cdef int take(self, Analysis analysis, int rank) except -1 nogil:
        copy_to(analysis.path, self.paths[self.ranking[rank]])
        self.guide.replay(analysis.state, analysis.n, analysis.path)

    cdef double score_of(self, int rank) noexcept nogil:
        return self.scores[self.ranking[rank]]

    cdef double follow(self, Analysis analysis, double total, bint branching) except? -1 nogil:
        """Finish `path` greedily, and return the mean probability of its moves."""
        cdef int count, i, column
        cdef Move move, best, second
        cdef double score, top, next_score, mass, runner_up
        while True:
            count = self.guide.list_moves(analysis, analysis.state)
            if not count:
                return total / max(<int>self.path.size(), 1)
            self.guide.score_moves(analysis, analysis.state)
            best = second = self.guide.moves[0]
            top = next_score = LOWEST_SCORE
            mass = 0
            for i in range(count):
                move = self.guide.moves[i]
                for column in range(move.column, move.column + self.guide.count[move.kind]):
                    score, move.column = scores_of(self.guide, i)[column], column
                    if score > top:
                        mass = mass * exp((top - score) / SCALE) + 1
                        second, next_score = best, top
                        best, top = move, score
                        continue
                    mass += exp((score - top) / SCALE)
                    if score > next_score:
                        second, next_score = move, score
            runner_up = exp((next_score - top) / SCALE) / mass
            if branching and runner_up > 0 and 1 / mass - runner_up <= MARGIN:
                self.branches.push_back(Branch(runner_up, total, self.path.size(), second))
            total += 1 / mass
            self.path.push_back(best)
            self.guide.play(analysis.state, &best)
