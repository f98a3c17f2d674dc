"""Write the labels that the transition system chose along with the arcs."""

cimport cython

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.state cimport label_of, slots
from treeconv.parsers.passes.base cimport Names, Pass
from treeconv.parsers.passes.root_labels cimport RootLabelFilter

from treeconv.parsers.passes.description import PassSpec, Plan, Stage
from treeconv.parsers.passes.root_labels import labels_seen


class JointLabellerSpec(PassSpec, frozen=True, tag="joint labeller"):
    """Describes the pass for labels that were predicted with the moves."""

    title, stage = "labeller", Stage.LABELS

    labels: tuple[str, ...]
    seen: tuple[tuple[int, ...], ...] = ()  # the labels of roots, and of other words

    @classmethod
    def plan(cls, pass_data):
        if not pass_data.joint:
            return None
        seen = () if pass_data.phrases else labels_seen(pass_data.examples, "coarse")
        return Plan(cls(tuple(pass_data.coarse_labels), seen))

    def make(self, context):
        return JointLabeller(self)


@cython.final
cdef class JointLabeller(Pass):
    """Writes out the labels that the search has chosen."""

    cdef Names labels
    cdef RootLabelFilter places

    def __init__(self, spec):
        super().__init__(spec)
        self.labels, self.places = Names(spec.labels), RootLabelFilter(len(spec.labels), spec.seen)

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word
        cdef size_t label, last = self.labels.each.size() - 1
        for word in range(1, analysis.n + 1):
            label = label_of(&slots(analysis.state)[word])
            label = self.places.fitted(min(label, last), slots(analysis.state)[word].head)
            analysis.rows[word - 1].label = analysis.pool.keep(self.labels.each[label])
