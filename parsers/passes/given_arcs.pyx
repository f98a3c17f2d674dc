"""Put the given arcs and labels into a parse, where the search or a pass has not kept them.

That happens to crossing arcs in a projective system, and to labels that the model does not know.
"""

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport UNKNOWN, Analysis
from treeconv.parsers.core.state cimport label_of, slots
from treeconv.parsers.passes.base cimport Pass
from treeconv.parsers.systems.constraints cimport Constraints
from treeconv.trees.growing cimport fill

from treeconv.parsers.passes.description import PassSpec, Stage


class GivenHeadsSpec(PassSpec, frozen=True):
    """Describes the pass for heads. It is made for a request, and is in no model file."""

    title, stage = "given heads", Stage.HEADS


class GivenLabelsSpec(PassSpec, frozen=True):
    """Describes the pass for labels. It is made for a request, and is in no model file."""

    title, stage = "given labels", Stage.LABELS


@cython.final
cdef class GivenHeads(Pass):
    """Moves words to their given heads, and as few others as it takes to keep a tree.

    `root_label` is the number of the label that only roots have, or -1.
    """

    cdef bint single_root
    cdef int root_label
    cdef vector[int] heads, labels

    def __init__(self, bint single_root, int root_label):
        super().__init__(GivenHeadsSpec())
        self.single_root, self.root_label = single_root, root_label

    cdef int run(self, Analysis analysis) except -1 nogil:
        if not analysis.constraints:
            return 0
        cdef const int* given = analysis.given_heads
        cdef int word, n = analysis.n, root = (<Constraints>analysis.constraints).root
        fill(self.heads, n + 1, 0)
        fill(self.labels, n + 1, 0)
        for word in range(1, n + 1):
            self.heads[word] = slots(analysis.state)[word].head
            self.labels[word] = label_of(&slots(analysis.state)[word])
        for word in range(1, n + 1):
            if given[word] != UNKNOWN and given[word] != self.heads[word]:
                self.move(word, given[word], given)
        for word in range(1, n + 1):
            if self.heads[word] or given[word] != UNKNOWN:
                continue
            if root and self.single_root:
                self.move(word, root, given)
            elif self.root_label >= 0:
                if analysis.given_labels[word] not in (UNKNOWN, self.root_label):
                    self.move_beneath_free_word(analysis, word)
        analysis.set_tree(self.heads.data(), self.labels.data())

    cdef void move(self, int word, int head, const int* given) noexcept nogil:
        """Give a word a new head. If that lies beneath it, a word between them takes its place."""
        cdef int above = head, successor = 0
        while above and above != word:
            successor = above if self.heads[above] != given[above] else successor
            above = self.heads[above]
        if above:
            self.heads[successor], self.labels[successor] = self.heads[word], 0
        self.heads[word], self.labels[word] = head, 0

    cdef void move_beneath_free_word(self, Analysis analysis, int root) noexcept nogil:
        """Replace a root that has another label by the highest word of which nothing is given."""
        cdef int word
        for word in analysis.order:
            if word and analysis.given_heads[word] == analysis.given_labels[word] == UNKNOWN:
                self.heads[word], self.labels[word] = 0, 0
                self.heads[root], self.labels[root] = word, 0
                return


@cython.final
cdef class GivenLabels(Pass):
    """Writes the given labels over the labeller's."""

    def __init__(self):
        super().__init__(GivenLabelsSpec())

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word
        for word in range(1, analysis.n + 1 if analysis.constraints else 0):
            if analysis.given_labels[word] != UNKNOWN:
                analysis.rows[word - 1].label = analysis.pool.keep(
                    (<Constraints>analysis.constraints).label_names[word]
                )
