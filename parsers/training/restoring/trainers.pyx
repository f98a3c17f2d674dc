"""The stand-ins for the restoring classifier during training. Both return the gold answers."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.unordered_map cimport unordered_map

from treeconv.parsers.passes.restoring.classifier cimport KEYS, TraceClassifier
from treeconv.parsers.passes.restoring.site_features cimport SiteFeatures
from treeconv.parsers.scorers.linear.learner cimport Learner, is_negligible
from treeconv.trees.growing cimport entry

cdef float TIME_PER_DECISION = 0.02  # of a learner, for its average


cdef struct Count:
    int seen
    int right


@cython.final
cdef class CandidateCounts(TraceClassifier):
    """Counts how often the sites and candidates with each key are the right ones."""

    cdef unordered_map[uint32_t, Count] firsts, others

    def __init__(self, kinds):
        super().__init__(None, kinds, None, (), (), 0)

    cdef bint admits(self, const uint32_t* keys, bint is_right) except -1:
        cdef Count* count
        cdef int i
        for i in range(KEYS):
            count = entry(self.others, keys[i]) if i else entry(self.firsts, keys[i])
            count.seen += 1
            count.right += is_right
        return is_right

    cdef bint adds(self, const SiteFeatures* site_features, bint answer) except -1:
        return answer

    cdef int kind(self, const SiteFeatures* site_features, int answer) except -1:
        self.kinds.look_up(site_features.phrase.category, 0, answer)
        return answer

    cdef int target(
        self, const SiteFeatures* candidates, int count, const char* are_right
    ) except -1:
        return count > 1

    def keys(self, int least, double share):
        """Return the keys by which hopeless sites and candidates are pruned.

        These are the first keys that were ever right, and the other keys that were seen `least`
        times and were right in less than `share` of them.
        """
        return (
            tuple(sorted([item.first for item in self.firsts if item.second.right])),
            tuple(sorted([
                item.first for item in self.others
                if item.second.seen >= least and item.second.right < share * item.second.seen
            ])),
        )


@cython.final
cdef class TraceClassifierTrainer(TraceClassifier):
    """Trains the weights of the three classifiers, on each decision that it is asked to make."""

    def __init__(self, Learner sites not None, kinds, Learner links not None, open_keys,
                 closed_keys):
        super().__init__(sites, kinds, links, open_keys, closed_keys, 0)

    cdef bint adds(self, const SiteFeatures* site_features, bint answer) except -1:
        TraceClassifier.adds(self, site_features, answer)
        (<Learner>self.sites).time += TIME_PER_DECISION
        if not is_negligible(answer - self.chance):
            (<Learner>self.sites).update(0, answer - self.chance)
        return answer

    cdef int kind(self, const SiteFeatures* site_features, int answer) except -1:
        TraceClassifier.kind(self, site_features, answer)
        return answer

    cdef int target(self, const SiteFeatures* candidates, int count,
                    const char* are_right) except -1:
        """Train the choice of a link's target.

        Several may be right, as are all nodes with one index.
        """
        cdef Learner learner = <Learner>self.links
        cdef int i, best = -1
        cdef float right = 1e-30, gradient
        TraceClassifier.target(self, candidates, count, are_right)
        for i in range(count):
            if are_right[i]:
                right += self.chances[i]
                best = i if best < 0 or self.chances[i] > self.chances[best] else best
        if best < 0:
            return 0
        learner.time += TIME_PER_DECISION
        for i in range(count):
            gradient = are_right[i] * (self.chances[i] + 1e-30 * (i == best)) / right
            gradient -= self.chances[i]
            if not is_negligible(gradient):
                self.score(learner, &candidates[i])
                learner.update(0, gradient)
        return best
