"""Label the arcs of a finished dependency tree, bottom-up."""

cimport cython
from libc.stdint cimport uint32_t

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport label_of, slots
from treeconv.parsers.core.tokens cimport FIRST_LABEL
from treeconv.parsers.features.examples cimport Example, is_marked
from treeconv.parsers.passes.base cimport Names, Pass, focus_arc
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.parsers.passes.root_labels cimport RootLabelFilter
from treeconv.parsers.scorers.base cimport Options

from treeconv.parsers.passes.description import PassSpec, Plan, Stage, Task
from treeconv.parsers.passes.root_labels import labels_seen


class RelationLabellerSpec(PassSpec, frozen=True, tag="relation labeller"):
    """Describes the pass that predicts dependency relations."""

    title, stage = "labeller", Stage.LABELS

    labels: tuple[str, ...]
    keeps_coarse: bool  # then it labels only the arcs whose coarse label stands for the rare ones
    seen: tuple[tuple[int, ...], ...] = ()  # the labels of roots, and of other words

    @classmethod
    def plan(cls, pass_data):
        if pass_data.joint or pass_data.phrases:
            return None
        task = Task("relations", len(pass_data.labels), "relations", 3, readout="read-relations",
                    neural="neural-relations")
        seen = labels_seen(pass_data.examples, "labels")
        if (start := pass_data.start_pass(cls)) and start.seen:
            seen = tuple([tuple(dict.fromkeys(old + new)) for old, new in zip(start.seen, seen)])
        spec = cls(tuple(pass_data.labels), pass_data.keeps_coarse, seen)
        return Plan(spec, [task], pass_data.examples)

    def make(self, context):
        return RelationLabeller(self, context)


@cython.final
cdef class RelationLabeller(Pass):
    """Predicts the relation of each arc in the finished tree."""

    cdef Classifier classifier
    cdef Names labels
    cdef RootLabelFilter places
    cdef bint keeps_coarse

    def __init__(self, spec, context):
        super().__init__(spec)
        self.labels, self.keeps_coarse = Names(spec.labels), spec.keeps_coarse
        self.places = RootLabelFilter(len(spec.labels), spec.seen)
        self.classifier = self.classifier_for(context, "relations", len(spec.labels))

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        cdef int i, word, label
        analysis.set_tree(example.heads.data(), example.coarse.data())
        for i in range(analysis.n, 0, -1):
            word = analysis.order[i]
            label = example.labels[word]
            if not is_marked(example.lacks_label, word):
                label = self.choose(analysis, word, label)
            analysis.tokens[word].function = FIRST_LABEL + label

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int i, word, label, head
        for i in range(analysis.n, 0, -1):
            word = analysis.order[i]
            label = label_of(&slots(analysis.state)[word]) - 1  # numbered like ours, behind a 0
            head = slots(analysis.state)[word].head
            if analysis.constraints and analysis.given_labels[word] >= 0:
                label = analysis.given_labels[word]
            elif not (
                self.keeps_coarse and 0 <= label < self.classifier.classes
                and self.places.fitted(label, head) == label
            ):
                label = self.places.fitted(self.choose(analysis, word, NO_ANSWER), head)
            analysis.tokens[word].function = FIRST_LABEL + label
            analysis.rows[word - 1].label = analysis.pool.keep(self.labels.each[label])

    cdef int choose(self, Analysis analysis, int word, int answer) except -1 nogil:
        cdef Focus focus
        cdef int start = self.look_up(analysis, word, &focus, answer)
        cdef Options options = self.classifier.choices.at(start)
        cdef int label = self.classifier.decide(analysis, &focus, options, answer)
        if analysis.notes_surprisals:
            analysis.label_surprisals[word] = self.classifier.surprisal(options, label)
        return label

    cdef bint score_choices(self, Analysis analysis, int word, float* scores) except -1 nogil:
        cdef Focus focus
        cdef int start = self.look_up(analysis, word, &focus, NO_ANSWER)
        self.classifier.score_all(analysis, &focus, start, scores)
        return True

    cdef int look_up(self, Analysis analysis, int word, Focus* focus, int answer) except -1 nogil:
        """Address a word's arc, and return where the classifier lists its possible labels."""
        clear_focus(focus)
        focus_arc(focus, slots(analysis.state)[word].head, word)
        cdef uint32_t key = mix(analysis.tokens[word].tag, focus.value.v0)
        return self.classifier.look_up(key, focus.value.v0, answer)
