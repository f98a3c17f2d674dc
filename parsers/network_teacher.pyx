"""Train the network on the oracle's moves and on the labeller's decisions together."""

cimport cython
from libc.math cimport expf

from treeconv.parsers.classifier cimport Stage
from treeconv.parsers.guide cimport same_site
from treeconv.parsers.lexicon cimport Example
from treeconv.parsers.network cimport Network
from treeconv.parsers.state cimport Move
from treeconv.parsers.teachers cimport Teacher
from treeconv.trees.growing cimport fill


@cython.final
cdef class NetworkTeacher(Teacher):
    """The guide and the labeller have the network's readouts, and no weights of their own.

    The rate falls from `rate` to 0 over `sentences`.
    """

    cdef Network network
    cdef Stage labeller
    cdef float rate
    cdef long seen, sentences
    cdef int words, batch

    def __init__(self, guide, lexicon, work, Network network not None, Stage labeller not None,
                 float rate, long sentences, int batch):
        super().__init__(guide, lexicon, work)
        self.network, self.labeller = network, labeller
        self.rate, self.sentences, self.batch = rate, sentences, batch
        self.columns = network.columns

    cdef int teach(self, Example example) except -1 nogil:
        cdef Move move
        cdef float done = self.seen / <float>self.sentences
        self.network.read(self.work)
        while self.step(&move):
            self.guide.play(self.work.state, &move)
        self.labeller.teach(self.work, example)
        self.network.learn(self.work)
        self.seen += 1
        self.words += self.work.n
        if self.words >= self.batch:
            self.network.parameters.step(self.rate * max(min(100 * done, 1 - done), 0))
            self.words = 0

    cdef bint step(self, Move* chosen) except? -1 nogil:
        """Raise the summed probability of the correct moves, and choose the likeliest of them."""
        cdef int count = self.guide.list_moves(self.work, self.work.state), i, column, gold
        cdef int width = self.guide.readout.width, site = 0, sites = 0, sweep
        cdef float best = -1e30, right_mass = 0
        cdef Move* move
        if not count:
            return False
        chosen[0] = self.work.moves[0]
        if count == 1 and self.guide.count[chosen.kind] == 1:
            return True
        cdef int lowest = self.find_costs(count)
        self.guide.read_moves(self.work, self.work.state)
        fill(self.work.gradient, count * width, 0)
        cdef const float* scores = self.work.numbers.data()
        cdef float* gradient = self.work.gradient.data()
        for sweep in range(2):
            site = -width
            for i in range(count):
                move = &self.work.moves[i]
                site += width * (not i or not same_site(move, move - 1))
                gold = self.guide.gold_column(self.work, move) if self.costs[i] == lowest else -2
                for column in range(move.column, move.column + self.guide.count[move.kind]):
                    if sweep:
                        gradient[site + column] -= expf(scores[site + column])
                    if gold != -1 and gold != column:
                        continue
                    if sweep:
                        gradient[site + column] += expf(scores[site + column] - best) / right_mass
                    elif scores[site + column] > best:
                        right_mass = right_mass * expf(best - scores[site + column]) + 1
                        best, chosen[0] = scores[site + column], move[0]
                        chosen.column = column
                    else:
                        right_mass += expf(scores[site + column] - best)
        if best > -0.002:  # nothing to learn
            return True
        for i in range(count):
            if not i or not same_site(&self.work.moves[i], &self.work.moves[i - 1]):
                if site:  # with one site, the readout still holds its hidden layer
                    self.guide.read_site(self.work, self.work.state, i, self.work.numbers.data())
                self.guide.readout.learn(self.work, gradient + sites * width)
                sites += 1
        return True
