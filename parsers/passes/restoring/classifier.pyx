"""The classifier that restores empty elements or secondary edges.

Training uses subclasses, which learn from the gold answer that comes with each decision.
"""

from libc.math cimport expf

from treeconv.parsers.core.focus cimport Registers
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.scorers.base cimport COLUMN_BLOCK, SCALE, Options

cdef int REGISTERS = sizeof(Registers) // sizeof(int)


cdef class TraceClassifier:
    """Decides whether to add something at a site, which kind, and which node to link it to.

    The scorers `sites` and `links` have one column each.
    """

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
                raise ValueError("the templates do not fit the restorer's features")
        self.analysis = Analysis()
        self.analysis.begin(REGISTERS)
        for i in range(REGISTERS):
            (<int*>&self.focus.node)[i] = min(i, <int>(sizeof(SiteFeatures) // sizeof(Token)) - 1)

    cdef float score(self, Linear weights, const SiteFeatures* site_features) noexcept:
        """Return the score of a site or a candidate, in nats."""
        cdef float[COLUMN_BLOCK] row
        self.analysis.tokens = <Token*>site_features
        weights.extract(self.analysis, self.analysis.state, &self.focus)
        weights.sum(0, COLUMN_BLOCK, row)
        return max(-60, min(60, row[0] / SCALE))

    cdef bint admits(self, const uint32_t* keys, bint is_right) except -1:
        """Return whether a site or a candidate is worth scoring, by how often its like was right in
        training.
        """
        cdef int i
        if not self.open_keys.get(keys[0]):
            return False
        for i in range(1, KEYS):
            if self.closed_keys.get(keys[i]):
                return False
        return True

    cdef bint adds(self, const SiteFeatures* site_features, bint answer) except -1:
        self.chance = 1 / (1 + expf(-self.score(self.sites, site_features)))
        return self.chance >= self.least_chance

    cdef int kind(self, const SiteFeatures* site_features, int answer) except -1:
        cdef int start = self.kinds.look_up(site_features.phrase.category, 0, answer), i
        cdef Options options = self.kinds.choices.at(start)
        cdef const float* scores = self.kinds.scores.data()
        cdef float mass = 0
        self.analysis.tokens = <Token*>site_features
        cdef int best = self.kinds.decide(self.analysis, &self.focus, options, answer)
        for i in range(options.count):
            mass += expf((scores[options.each[i].column] - scores[best]) / SCALE)
        self.chance = 1 / mass
        return best

    cdef int target(
        self, const SiteFeatures* candidates, int count, const char* are_right
    ) except -1:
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
