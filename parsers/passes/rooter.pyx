"""Make a tree of the search's final state, in which some words may lack a head."""

from collections import Counter

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport MAX_LABEL, MAX_LENGTH, NONE, Slot, label_of, slots
from treeconv.parsers.passes.base cimport Pass
from treeconv.trees.growing cimport make_room

from treeconv.parsers.passes.description import PassSpec, Plan, Stage

cdef enum:
    SAMPLE = 1000  # sentences that show which labels are commonest


class RooterSpec(PassSpec, frozen=True, tag="rooter"):
    """It has the coarse labels for the arcs that it makes up."""

    title, stage = "rooter", Stage.HEADS

    root_label: int
    other_label: int

    @classmethod
    def plan(cls, material):
        roots, others = Counter(), Counter()
        for example in material.examples[:SAMPLE]:
            for head, label in zip(example.heads[1:], example.coarse[1:]):
                (others if head else roots)[label] += 1
        return Plan(cls(roots.most_common(1)[0][0], (others or roots).most_common(1)[0][0]))

    def make(self, context):
        return Rooter(self, context)


cdef inline int weight(const Slot* root) noexcept nogil:
    """Of several roots, the one that the system chose or that spans the most stays."""
    return root.last - root.first + (MAX_LENGTH if root.head == 0 else 0)


@cython.final
cdef class Rooter(Pass):
    cdef int root_label, other_label
    cdef bint single_root
    cdef vector[int] heads, labels

    def __init__(self, spec, context):
        super().__init__(spec)
        if not (0 <= spec.root_label < MAX_LABEL and 0 <= spec.other_label < MAX_LABEL):
            raise ValueError("impossible label")
        self.root_label, self.other_label = spec.root_label, spec.other_label
        self.single_root = context.system.single_root

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef const Slot* w = slots(analysis.state)
        cdef int word, main = 0, roots = 0, n = analysis.n
        for word in range(1, n + 1):
            if w[word].head <= 0:
                roots += 1
                if not main or weight(&w[word]) > weight(&w[main]):
                    main = word
        if analysis.state.headless <= 0 and not (roots > 1 and self.single_root):
            return analysis.order_tree()
        make_room(self.heads, n + 1)
        make_room(self.labels, n + 1)
        for word in range(1, n + 1):
            self.heads[word] = max(w[word].head, 0)
            self.labels[word] = self.root_label if w[word].head == NONE else label_of(&w[word])
            if self.single_root and not self.heads[word] and word != main:
                self.heads[word], self.labels[word] = main, self.other_label
        analysis.set_tree(self.heads.data(), self.labels.data())
