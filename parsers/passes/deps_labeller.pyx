"""Write DEPS from the basic arcs, and from the moves that add further ones."""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport Move, slots
from treeconv.parsers.core.tokens cimport FIRST_LABEL
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.passes.base cimport Names, Pass, focus_arc
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.trees.growing cimport fill
from treeconv.trees.text cimport Buffer, Text

from treeconv.parsers.passes.description import PassSpec, Plan, Stage, Task
from treeconv.parsers.systems.graphs import enhanced_arcs

ctypedef pair[int, int] Arc  # dependent and head

cdef enum:
    LEFT_OUT = 0  # the label of an arc that DEPS does not have
    BASIC = 3  # is added to the direction of an arc of the tree


class DepsLabellerSpec(PassSpec, frozen=True, tag="DEPS labeller"):
    """Describes the pass that labels the further arcs in DEPS."""

    title, stage, predicts = "DEPS labeller", Stage.LABELS, ("DEPS",)

    labels: tuple[str, ...]

    @classmethod
    def plan(cls, pass_data):
        """Return the training plan.

        Its answers label each example's basic arcs, then its `extra` ones.
        """
        numbers, answers = {"": LEFT_OUT}, []
        if start := pass_data.start_pass(cls):
            numbers = {label: number for number, label in enumerate(start.labels)}
        for example in pass_data.examples if pass_data.system.traits.extra_arcs else ():
            labels, heads, extra = enhanced_arcs(example.tree), example.heads, example.extra
            arcs = [*zip(heads[1:], range(1, len(heads))), *zip(extra[::2], extra[1::2])]
            answers.append([numbers.setdefault(labels.get(arc, ""), len(numbers)) for arc in arcs])
        if len(numbers) == 1:
            return None
        task = Task("enhanced", len(numbers), "relations")
        return Plan(cls(tuple(numbers)), [task], pass_data.examples, answers)

    def make(self, context):
        return DepsLabeller(self, context)


@cython.final
cdef class DepsLabeller(Pass):
    """Labels the arcs that a word has beside its basic one."""

    cdef Classifier classifier
    cdef Names labels
    cdef int left_kind, right_kind
    cdef vector[Arc] arcs  # first those of the tree, word by word
    cdef vector[int] seen, pending
    cdef Buffer out

    def __init__(self, spec, context):
        super().__init__(spec)
        self.labels = Names(spec.labels)
        self.classifier = self.classifier_for(context, "enhanced", len(spec.labels))
        self.left_kind, self.right_kind = context.system.traits.extra_arcs

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        cdef const int* answers = self.answers[example.number].data()
        cdef int word, i, n = analysis.n
        analysis.set_tree(example.heads.data(), example.coarse.data())
        for word in range(1, n + 1):
            analysis.tokens[word].function = FIRST_LABEL + example.labels[word]
        for word in range(1, n + 1):
            self.choose(analysis, example.heads[word], word, answers[word - 1])
        for i in range(example.extra.size() // 2):
            self.choose(analysis, example.extra[2 * i], example.extra[2 * i + 1], answers[n + i])

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word, label, at = 0
        self.list_arcs(analysis)
        for word in range(1, analysis.n + 1):
            self.out.clear()
            while at < self.arcs.size() and self.arcs[at].first == word:
                label = self.choose(analysis, self.arcs[at].second, word, NO_ANSWER)
                if label != LEFT_OUT and not (at and self.arcs[at - 1] == self.arcs[at]):
                    self.write(self.arcs[at].second, self.labels.each[label])
                at += 1
            if not self.out.size:  # every word needs a head in DEPS too
                self.write(slots(analysis.state)[word].head, analysis.rows[word - 1].label)
            analysis.rows[word - 1].deps = analysis.pool.keep(self.out.text())

    cdef int write(self, int head, Text label) except -1 nogil:
        if self.out.size:
            self.out.byte(c'|')
        self.out.number(head)
        self.out.byte(c':')
        self.out.put(label)

    cdef int choose(self, Analysis analysis, int head, int word, int answer) except -1 nogil:
        cdef Focus focus
        clear_focus(&focus)
        focus_arc(&focus, head, word)
        focus.value.v0 += BASIC * (slots(analysis.state)[word].head == head)
        cdef uint32_t key = mix(analysis.tokens[word].function, focus.value.v0)
        return self.classifier.choose(analysis, &focus, key, focus.value.v0, answer)

    cdef int list_arcs(self, Analysis analysis) except -1 nogil:
        """Fill `arcs` with the basic and further arcs, sorted, and without those that would close a
        cycle.
        """
        cdef Move move
        cdef Arc arc
        cdef int word
        self.arcs.clear()
        for word in range(1, analysis.n + 1):
            self.arcs.push_back(Arc(word, slots(analysis.state)[word].head))
        for move in analysis.path:
            if move.kind == self.left_kind or move.kind == self.right_kind:
                arc.first = move.left if move.kind == self.left_kind else move.right
                arc.second = move.left + move.right - arc.first
                if not self.reaches(arc.second, arc.first, analysis.n):
                    self.arcs.push_back(arc)
        sort(self.arcs.begin(), self.arcs.end())

    cdef bint reaches(self, int word, int ancestor, int n) except -1 nogil:
        """Return whether arcs lead up from `word` to `ancestor`."""
        cdef size_t i
        fill(self.pending, 1, word)
        fill(self.seen, n + 1, False)
        while self.pending.size():
            word = self.pending.back()
            self.pending.pop_back()
            if word and not self.seen[word]:
                self.seen[word] = True
                self.pending.push_back(self.arcs[word - 1].second)
                for i in range(n, self.arcs.size()):
                    if self.arcs[i].first == word:
                        self.pending.push_back(self.arcs[i].second)
        return self.seen[ancestor]
