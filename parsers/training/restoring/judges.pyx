"""What restoring has in place of its judges while it is trained. Both give the right answers."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.unordered_map cimport unordered_map

from treeconv.parsers.passes.restoring.clues cimport Clues
from treeconv.parsers.passes.restoring.judge cimport KEYS, Judge
from treeconv.parsers.scorers.linear.learner cimport Learner, is_negligible
from treeconv.trees.growing cimport entry

cdef float TIME_PER_DECISION = 0.02  # of a learner, for its average


cdef struct Count:
    int seen
    int right


@cython.final
cdef class Census(Judge):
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

    cdef bint adds(self, const Clues* clues, bint answer) except -1:
        return answer

    cdef int kind(self, const Clues* clues, int answer) except -1:
        self.kinds.look_up(clues.phrase.category, 0, answer)
        return answer

    cdef int target(self, const Clues* candidates, int count, const char* are_right) except -1:
        return count > 1

    def keys(self, int least, double share):
        """The first keys that were ever right. And the others that were seen `least` times, and
        right in less than `share` of them.
        """
        return (
            tuple(sorted([own.first for own in self.firsts if own.second.right])),
            tuple(sorted([
                own.first for own in self.others
                if own.second.seen >= least and own.second.right < share * own.second.seen
            ])),
        )


@cython.final
cdef class Student(Judge):
    """Its weights are learners, and the classifier of kinds learns too."""

    def __init__(self, Learner sites not None, kinds, Learner links not None, open_keys,
                 closed_keys):
        super().__init__(sites, kinds, links, open_keys, closed_keys, 0)

    cdef bint adds(self, const Clues* clues, bint answer) except -1:
        Judge.adds(self, clues, answer)
        (<Learner>self.sites).time += TIME_PER_DECISION
        if not is_negligible(answer - self.chance):
            (<Learner>self.sites).update(0, answer - self.chance)
        return answer

    cdef int kind(self, const Clues* clues, int answer) except -1:
        Judge.kind(self, clues, answer)
        return answer

    cdef int target(self, const Clues* candidates, int count, const char* are_right) except -1:
        """Several may be right, as are all members of a chain with one index."""
        cdef Learner learner = <Learner>self.links
        cdef int i, best = -1
        cdef float right = 1e-30, gradient
        Judge.target(self, candidates, count, are_right)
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
