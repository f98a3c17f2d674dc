"""The decisions of restoring. Training has subclasses, which use the answers given with them."""

from libc.math cimport expf

from treeconv.parsers.core.focus cimport Registers
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.scorers.base cimport COLUMN_BLOCK, SCALE, Options

cdef int REGISTERS = sizeof(Registers) // sizeof(int)


cdef class Judge:
    """`sites` and `links` have one column."""

    def __init__(self, Linear sites, Classifier kinds not None, Linear links, open_keys,
                 closed_keys, float least_chance):
        cdef int i
        self.sites, self.kinds, self.links, self.least_chance = sites, kinds, links, least_chance
        for key in open_keys:
            self.open_keys.set(key, True)
        for key in closed_keys:
            self.closed_keys.set(key, True)
        for weights in (sites, links, kinds.scorer):
            if weights is not None and (<Linear?>weights).features.links.size():
                raise ValueError("the templates do not fit the clues")
        self.analysis = Analysis()
        self.analysis.begin(REGISTERS)
        for i in range(REGISTERS):
            (<int*>&self.focus.node)[i] = min(i, <int>(sizeof(Clues) // sizeof(Token)) - 1)

    cdef float score(self, Linear weights, const Clues* clues) noexcept:
        """In nats."""
        cdef float[COLUMN_BLOCK] row
        self.analysis.tokens = <Token*>clues
        weights.extract(self.analysis, self.analysis.state, &self.focus)
        weights.sum(0, COLUMN_BLOCK, row)
        return max(-60, min(60, row[0] / SCALE))

    cdef bint admits(self, const uint32_t* keys, bint is_right) except -1:
        """Whether it is worth scoring, by how its like has fared in training."""
        cdef int i
        if not self.open_keys.get(keys[0]):
            return False
        for i in range(1, KEYS):
            if self.closed_keys.get(keys[i]):
                return False
        return True

    cdef bint adds(self, const Clues* clues, bint answer) except -1:
        self.chance = 1 / (1 + expf(-self.score(self.sites, clues)))
        return self.chance >= self.least_chance

    cdef int kind(self, const Clues* clues, int answer) except -1:
        cdef int start = self.kinds.look_up(clues.phrase.category, 0, answer), i
        cdef Options options = self.kinds.choices.at(start)
        cdef const float* scores = self.kinds.scores.data()
        cdef float mass = 0
        self.analysis.tokens = <Token*>clues
        cdef int best = self.kinds.decide(self.analysis, &self.focus, options, answer)
        for i in range(options.count):
            mass += expf((scores[options.each[i].column] - scores[best]) / SCALE)
        self.chance = 1 / mass
        return best

    cdef int target(self, const Clues* candidates, int count, const char* are_right) except -1:
        cdef int i, best = 0
        cdef float mass = 0
        for i in range(count):
            self.chances[i] = expf(self.score(self.links, &candidates[i]))
            mass += self.chances[i]
            best = i if self.chances[i] > self.chances[best] else best
        for i in range(count):
            self.chances[i] /= mass
        self.chance = self.chances[best]
        return best
