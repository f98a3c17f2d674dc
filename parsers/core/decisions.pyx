"""A record of the passes' decisions, for confidences and for parses that differ in one label."""

cimport cython


@cython.final
cdef class Decisions:
    """The decision with the number `overruled` goes to its runner-up.

    `margins` has how far each runner-up lagged, in log probability.
    """

    def __init__(self, int overruled=-1):
        self.overruled = overruled

    cdef bint overrules(self, float log_probability, float margin) except -1 nogil:
        """Record a decision, and say whether to take the runner-up."""
        self.log_probability += log_probability
        self.margins.push_back(margin)
        return self.margins.size() == self.overruled + 1
