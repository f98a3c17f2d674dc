"""The edit distance between ordered trees, with unit costs (Zhang and Shasha 1989)."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libcpp.vector cimport vector


cdef struct OrderedTree:  # by node, in postorder
    vector[int] labels
    vector[int] leftmost  # the first leaf beneath it
    vector[int] key_roots  # the root, and the nodes that have a left sister


@cython.final
cdef class TreeDistances:
    """Holds trees, and computes the distance between any two of them."""

    cdef vector[OrderedTree] trees
    cdef dict label_numbers
    cdef vector[int] of_trees, of_forests

    def __cinit__(self):
        self.label_numbers = {}

    def add(self, labels, vector[int] parents):
        """Store a tree whose nodes are in postorder, and return its number."""
        cdef OrderedTree tree
        cdef int node, count = parents.size()
        if not count or len(labels) != count:
            raise ValueError("a tree needs a label and a parent for each of its nodes")
        tree.leftmost.resize(count, -1)
        for node in range(count):
            number = self.label_numbers.setdefault(labels[node], len(self.label_numbers))
            tree.labels.push_back(number)
            if tree.leftmost[node] < 0:
                tree.leftmost[node] = node
            if node < count - 1 and not node < parents[node] < count:
                raise ValueError("the nodes are not in postorder")
            if node < count - 1 and tree.leftmost[parents[node]] < 0:
                tree.leftmost[parents[node]] = tree.leftmost[node]
            else:
                tree.key_roots.push_back(node)
        self.trees.push_back(tree)
        return self.trees.size() - 1

    cpdef int between(self, size_t first, size_t second) except -1:
        """Return the least number of insertions, deletions and relabellings of nodes."""
        cdef OrderedTree* a = &self.trees.at(first)
        cdef OrderedTree* b = &self.trees.at(second)
        cdef size_t i, j, cells = (a.labels.size() + 1) * (b.labels.size() + 1)
        if a.labels == b.labels and a.leftmost == b.leftmost:
            return 0
        if self.of_trees.size() < cells:
            self.of_trees.resize(cells)
            self.of_forests.resize(cells)
        for i in range(a.key_roots.size()):
            if cells > 1_000_000:
                PyErr_CheckSignals()
            for j in range(b.key_roots.size()):
                self.compare_subtrees(a, b, a.key_roots[i], b.key_roots[j])
        return self.of_trees[a.labels.size() * b.labels.size() - 1]

    cdef void compare_subtrees(self, const OrderedTree* a, const OrderedTree* b,
                               int a_root, int b_root) noexcept:
        """Fill in the distances between the subtrees on the leftmost paths of two key roots."""
        cdef int a_start = a.leftmost[a_root], b_start = b.leftmost[b_root], x, y, best, node
        cdef size_t width = b_root - b_start + 2
        cdef const int* b_leftmost = b.leftmost.data() + b_start - 1
        cdef const int* b_labels = b.labels.data() + b_start - 1
        cdef int* forests = self.of_forests.data()
        cdef int* row
        cdef int* above
        cdef int* before  # the row of the forest to the left of a node's subtree
        cdef int* trees
        for y in range(width):
            forests[y] = y
        for x in range(1, a_root - a_start + 2):
            node, row = a_start + x - 1, forests + x * width
            above, before = row - width, forests + (a.leftmost[node] - a_start) * width
            trees = self.of_trees.data() + node * b.labels.size() + b_start - 1
            row[0] = x
            for y in range(1, width):
                best = min(above[y], row[y - 1]) + 1
                if before == forests and b_leftmost[y] == b_start:
                    row[y] = trees[y] = min(best, above[y - 1] + (a.labels[node] != b_labels[y]))
                else:
                    row[y] = min(best, before[b_leftmost[y] - b_start] + trees[y])

    def squares(self, vector[size_t] firsts, vector[size_t] seconds):
        """Return the squared distance of each pair of trees."""
        cdef vector[long] found
        cdef long distance
        cdef size_t i
        for i in range(firsts.size()):
            PyErr_CheckSignals()
            distance = self.between(firsts[i], seconds.at(i))
            found.push_back(distance * distance)
        return found
