"""Write the labels that the transition system chose along with the arcs."""

cimport cython

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport label_of, slots
from treeconv.parsers.passes.base cimport Names, Pass

from treeconv.parsers.passes.description import PassSpec, Plan, Stage


class JointLabellerSpec(PassSpec, frozen=True, tag="joint labeller"):
    title, stage = "labeller", Stage.LABELS

    labels: tuple[str, ...]

    @classmethod
    def plan(cls, material):
        return Plan(cls(tuple(material.coarse_labels))) if material.joint else None

    def make(self, context):
        return JointLabeller(self)


@cython.final
cdef class JointLabeller(Pass):
    cdef Names labels

    def __init__(self, spec):
        super().__init__(spec)
        self.labels = Names(spec.labels)

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word
        cdef size_t label, last = self.labels.each.size() - 1
        for word in range(1, analysis.n + 1):
            label = label_of(&slots(analysis.state)[word])
            analysis.rows[word - 1].label = analysis.pool.keep(self.labels.each[min(label, last)])
