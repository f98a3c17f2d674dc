"""Label a finished dependency tree with the `spine` encoding, one sublabel at a time.

Bottom-up, each head sets aside the dependents that belong to the root, and grows its spine over
the others. Functions come last, top-down.
"""

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus, clear_focus, distance
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport NONE, Slot, slots
from treeconv.parsers.core.tokens cimport FIRST_LABEL
from treeconv.parsers.features.examples cimport Example
from treeconv.parsers.passes.base cimport Names, Pass
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.parsers.passes.spines cimport (
    FLOATING,
    MAX_CATEGORIES,
    OPEN,
    SpineAnswer,
    SpineBuilder,
)
from treeconv.trees.growing cimport grow_to
from treeconv.trees.text cimport Buffer, Text

from treeconv.errors import TreeconvError
from treeconv.parsers.passes.description import PassSpec, Plan, Stage, Task
from treeconv.parsers.passes.phrase_labels import inventory


class PhraseLabellerSpec(PassSpec, frozen=True, tag="phrase labeller"):
    """Describes the pass that predicts phrases and functions."""

    title, stage = "labeller", Stage.LABELS

    categories: tuple[str, ...]
    functions: tuple[str, ...]
    beam: int  # over a word's spines

    @classmethod
    def plan(cls, pass_data):
        """Return the training plan. Its answers are a SpineAnswer for each label."""
        if pass_data.joint or not pass_data.phrases:
            return None
        start = pass_data.start_pass(cls)
        known = (start.categories, start.functions) if start else ((), ())
        categories, functions, answers = inventory(pass_data.labels, *known)
        if len(categories) > MAX_CATEGORIES:
            raise TreeconvError(
                f"the treebank has {len(categories)} phrase categories; the parser takes at most "
                f"{MAX_CATEGORIES}"
            )
        actions = OPEN + len(categories)
        tasks = [
            Task("floats", 2, "floats", neural="read-relations"),
            Task("spines", actions, "spines", 4, rarest=0.002, readout="read-spines",
                 neural="neural-spines", cascade="quick-spines"),
            Task("functions", len(functions), "functions", 3, rarest=0.003,
                 neural="neural-functions", cascade="quick-functions"),
        ]
        spec = cls(categories, functions, pass_data.label_beam)
        return Plan(spec, tasks, pass_data.examples, answers)

    def make(self, context):
        return PhraseLabeller(self, context)


@cython.final
cdef class PhraseLabeller(Pass):
    """Predicts each word's spine and functions, and so its whole encoded label."""

    cdef Classifier floats, functions
    cdef SpineBuilder spines
    cdef Names category_names, function_names
    cdef vector[const SpineAnswer*] answers_by_word
    cdef vector[int] function  # by word
    cdef vector[int] edges  # beside the spines' categories
    cdef Buffer out

    def __init__(self, spec, context):
        super().__init__(spec)
        self.category_names, self.function_names = Names(spec.categories), Names(spec.functions)
        self.floats = self.classifier_for(context, "floats", 2)
        actions = OPEN + len(spec.categories)
        self.spines = SpineBuilder(self.classifier_for(context, "spines", actions), spec.beam)
        self.functions = self.classifier_for(context, "functions", len(spec.functions))

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        cdef int word
        analysis.set_tree(example.heads.data(), example.coarse.data())
        grow_to(self.answers_by_word, analysis.n + 1)
        for word in range(1, analysis.n + 1):
            self.answers_by_word[word] = <SpineAnswer*>self.answers[example.labels[word]].data()
        self.spines.is_open = example.lacks_label.data() if example.lacks_label.size() else NULL
        self.label(analysis, self.answers_by_word.data())
        self.spines.is_open = NULL

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int word
        self.label(analysis, NULL)
        for word in range(1, analysis.n + 1):
            self.out.clear()
            self.out.put(self.function_names.each[self.function[word]])
            self.write_path(word, self.edges.data(), self.function_names.each.data())
            self.write_path(word, self.spines.categories.data(), self.category_names.each.data())
            self.out.byte(c'/')
            if self.spines.level[word] == FLOATING:
                self.out.byte(c'^')
            else:
                self.out.number(self.spines.level[word])
            analysis.rows[word - 1].label = analysis.pool.keep(self.out.text())

    cdef int write_path(self, int word, const int* steps, const Text* names) except -1 nogil:
        cdef int i
        if not self.spines.height[word]:
            self.out.add("/_")
        for i in range(self.spines.height[word]):
            self.out.byte(c'|' if i else c'/')
            self.out.put(names[steps[self.spines.start[word] + i]])

    cdef int label(self, Analysis analysis, const SpineAnswer** answers) except -1 nogil:
        cdef int i
        self.spines.begin(analysis.n)
        for i in range(analysis.n, 0, -1):
            self.gather(analysis, analysis.order[i], answers)
            self.spines.grow(analysis, analysis.order[i], answers)
        grow_to(self.function, analysis.n + 1)
        grow_to(self.edges, self.spines.categories.size())
        for i in range(analysis.n + 1):
            self.assign_functions(analysis, analysis.order[i], answers)

    cdef int gather(self, Analysis analysis, int head, const SpineAnswer** answers) except -1 nogil:
        """List the dependents that join the head's spine."""
        cdef const Slot* slot_of = slots(analysis.state)
        cdef int side, word, floats, answer = NO_ANSWER
        cdef Focus focus
        cdef uint32_t key
        self.spines.left.clear()
        self.spines.right.clear()
        clear_focus(&focus)
        for side in range(2):
            word = slot_of[head].rc if side else slot_of[head].lc
            while word != NONE:
                if answers:
                    answer = answers[word].level == FLOATING
                key = mix(analysis.tokens[word].top, slot_of[head].head == 0)
                focus.node.s0, focus.node.b0 = head, word
                focus.value.v0, focus.value.distance = side, distance(head, word)
                floats = self.floats.choose(
                    analysis, &focus, key, 0, self.spines.unless_open(word, answer)
                )
                if answer if answers else floats:
                    self.spines.level[word] = FLOATING
                elif side:
                    self.spines.right.push_back(word)
                else:
                    self.spines.left.push_back(word)
                word = slot_of[word].ls if side else slot_of[word].rs

    cdef int assign_functions(self, Analysis analysis, int head,
                              const SpineAnswer** answers) except -1 nogil:
        """Choose the functions of the edges on a head's spine, then of its dependents from left to
        right.
        """
        cdef const Slot* slot_of = slots(analysis.state)
        cdef int i, word, side, level, function, answer = NO_ANSWER
        cdef int start = self.spines.start[head], height = self.spines.height[head]
        cdef uint32_t below = analysis.tokens[head].tag
        cdef Focus focus
        if not height and slot_of[head].lc == NONE and slot_of[head].rc == NONE:
            return 0
        clear_focus(&focus)
        focus.node.s0 = focus.node.b0 = head
        for i in range(height):
            focus.value.v0, focus.value.v1 = OPEN + self.spines.categories[start + i], below
            if answers:
                answer = (<const int*>answers[head].steps)[height + i]
            self.edges[start + i] = self.choose_function(analysis, &focus, answer)
            below = focus.value.v0
        for side in range(2):
            word = slot_of[head].rc if side else slot_of[head].lc
            while slot_of[word].ls != NONE:
                word = slot_of[word].ls
            while word != NONE:
                level = self.spines.level[word]
                focus.node.b0 = word
                focus.value.v0 = 0
                if head and level != FLOATING:
                    focus.value.v0 = OPEN + self.spines.categories[start + level]
                focus.value.v1, focus.value.v2 = analysis.tokens[word].top, 1 + side
                focus.value.distance = distance(head, word)
                if answers:
                    answer = self.spines.unless_open(word, answers[word].function)
                self.function[word] = function = self.choose_function(analysis, &focus, answer)
                analysis.tokens[word].function = FIRST_LABEL + function
                focus.value.v3 |= 1U << (function % 32)  # the set of those so far
                focus.value.history = 1 + function
                word = slot_of[word].rs

    cdef int choose_function(self, Analysis analysis, Focus* focus, int answer) except -1 nogil:
        cdef uint32_t place = 2 * focus.value.v0 + (focus.value.v2 > 0)
        return self.functions.choose(analysis, focus, mix(place, focus.value.v1), place, answer)
