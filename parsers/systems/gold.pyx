"""The tree that an oracle aims at."""

cimport cython

from treeconv.trees.growing cimport fill


@cython.final
cdef class Gold:
    """A gold tree in the form that the oracles read."""

    cdef int set(self, int n, const int* heads, const int* labels) except -1 nogil:
        """Take the gold heads and labels. The arrays count from 1, and are not copied."""
        cdef int word
        self.n, self.head, self.label, self.extra_count = n, heads, labels, 0
        fill(self.dependents, n + 1, 0)
        fill(self.rightmost, n + 1, 0)
        for word in range(1, n + 1):
            self.dependents[heads[word]] += 1
            self.rightmost[heads[word]] = word
