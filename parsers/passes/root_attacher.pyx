"""Make a tree of the search's final state, in which some words may lack a head."""

from collections import Counter

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport MAX_LABEL, MAX_LENGTH, NONE, Slot, label_of, slots
from treeconv.parsers.passes.base cimport Pass
from treeconv.trees.growing cimport grow_to

from treeconv.parsers.passes.description import PassSpec, Plan, Stage

cdef enum:
    SAMPLE = 1000  # sentences that show which labels are commonest


class RootAttacherSpec(PassSpec, frozen=True, tag="rooter"):
    """Describes the pass that attaches headless words, and holds the coarse labels of its arcs."""

    title, stage = "rooter", Stage.HEADS

    root_label: int
    other_label: int

    @classmethod
    def plan(cls, pass_data):
        if start := pass_data.start_pass(cls):
            return Plan(start)
        roots, others = Counter(), Counter()
        for example in pass_data.examples[:SAMPLE]:
            for head, label in zip(example.heads[1:], example.coarse[1:]):
                (others if head else roots)[label] += 1
        return Plan(cls(roots.most_common(1)[0][0], (others or roots).most_common(1)[0][0]))

    def make(self, context):
        return RootAttacher(self, context)


cdef inline int weight(const Slot* root) noexcept nogil:
    """Rank a candidate root: one that the system chose wins, and else the one with the
    widest span.
    """
    return root.last - root.first + (MAX_LENGTH if root.head == 0 else 0)


@cython.final
cdef class RootAttacher(Pass):
    """Attaches the words that the search has left without a head."""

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
        cdef const Slot* slot_of = slots(analysis.state)
        cdef int word, main = 0, roots = 0, n = analysis.n
        for word in range(1, n + 1):
            if slot_of[word].head <= 0:
                roots += 1
                if not main or weight(&slot_of[word]) > weight(&slot_of[main]):
                    main = word
        if analysis.state.headless <= 0 and not (roots > 1 and self.single_root):
            return analysis.order_tree()
        grow_to(self.heads, n + 1)
        grow_to(self.labels, n + 1)
        for word in range(1, n + 1):
            self.heads[word] = max(slot_of[word].head, 0)
            self.labels[word] = (
                self.root_label if slot_of[word].head == NONE else label_of(&slot_of[word])
            )
            if self.single_root and not self.heads[word] and word != main:
                self.heads[word], self.labels[word] = main, self.other_label
        analysis.set_tree(self.heads.data(), self.labels.data())
