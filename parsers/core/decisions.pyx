"""A record of the passes' decisions, for confidences and for parses that differ in one label."""

cimport cython


@cython.final
cdef class Decisions:
    """Records the labelling decisions of one parse, and can force one of them to its second choice.

    `overruled` is the number of that decision. `margins` holds, for each decision, by how much the
    best choice beat the second, in log probability.
    """

    def __init__(self, int overruled=-1):
        self.overruled = overruled

    cdef bint overrules(self, float log_probability, float margin) except -1 nogil:
        """Record a decision, and say whether to take the runner-up."""
        self.log_probability += log_probability
        self.margins.push_back(margin)
        return self.margins.size() == self.overruled + 1
