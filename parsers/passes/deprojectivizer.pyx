"""Undo the lifting of crossing arcs (Nivre and Nilsson 2005).

A word's mark is 0, or names the tag of its true head, which is then searched for breadth-first
beneath the head that it has.
"""

from collections import Counter

cimport cython
from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.focus cimport Focus, clear_focus
from treeconv.parsers.core.hashing cimport mix
from treeconv.parsers.core.random_state cimport RandomState
from treeconv.parsers.core.state cimport Slot, label_of, slots
from treeconv.parsers.core.tokens cimport Token
from treeconv.parsers.features.examples cimport Example, is_marked
from treeconv.parsers.passes.base cimport Pass, focus_arc
from treeconv.parsers.passes.classifier cimport NO_ANSWER, Classifier
from treeconv.trees.growing cimport grow_to

from treeconv.parsers.passes.description import PassSpec, Plan, Stage, Task

cdef enum:
    MAX_MARKS = 31


class DeprojectivizerSpec(PassSpec, frozen=True, tag="deprojectivizer"):
    """Describes the pass that undoes the lifting of crossing arcs."""

    title, stage = "deprojectivizer", Stage.HEADS

    tags: tuple[int, ...]  # of the marks from 1 on

    @classmethod
    def plan(cls, pass_data):
        """Return the training plan. Its answers are the marks of each example's words."""
        keys, lifts = pass_data.lexicon.tag_keys(), [[] for _ in pass_data.examples]
        for example in pass_data.derivable:
            classes = example.classes
            lifts[example.number] = [
                keys[classes[head]] if head != target else None
                for head, target in zip(example.heads, example.target)
            ]
        counts = Counter([tag for tags in lifts for tag in tags if tag is not None])
        if not counts:
            return None
        known = start.tags if (start := pass_data.start_pass(cls)) else ()
        marked = list(dict.fromkeys([*known, *[tag for tag, _ in counts.most_common()]]))
        marks = {tag: mark for mark, tag in enumerate(marked[:MAX_MARKS], 1)}
        answers = [[marks.get(tag, 0) for tag in tags] for tags in lifts]
        task = Task("lifts", len(marks) + 1, "relations")
        return Plan(cls(tuple(marks)), [task], pass_data.derivable, answers)

    def make(self, context):
        return Deprojectivizer(self, context)


@cython.final
cdef class Deprojectivizer(Pass):
    """Moves lifted arcs back down to their true heads."""

    cdef Classifier classifier
    cdef vector[uint32_t] tags  # by mark
    cdef vector[int] heads, labels

    def __init__(self, spec, context):
        super().__init__(spec)
        self.tags = [0, *spec.tags]
        self.classifier = self.classifier_for(context, "lifts", self.tags.size())

    cdef int learn_from(
        self, Analysis analysis, Example example, RandomState random_state
    ) except -1 nogil:
        cdef int i, word
        analysis.set_tree(example.target.data(), example.coarse.data())
        for i in range(1, analysis.n + 1):
            word = analysis.order[i]
            if not is_marked(example.lacks_head, word):
                self.mark(analysis, word, self.answers[example.number][word])

    cdef int run(self, Analysis analysis) except -1 nogil:
        """Lower each marked word. The state keeps the lifted tree until all marks are chosen."""
        cdef const Slot* slot_of = slots(analysis.state)
        cdef int i, word, mark
        cdef bint changed = False
        grow_to(self.heads, analysis.n + 1)
        grow_to(self.labels, analysis.n + 1)
        for word in range(1, analysis.n + 1):
            self.heads[word], self.labels[word] = slot_of[word].head, label_of(&slot_of[word])
        for i in range(1, analysis.n + 1):
            word = analysis.order[i]
            mark = self.mark(analysis, word, NO_ANSWER)
            if mark:
                changed |= self.lower(analysis, word, self.tags[mark])
        if changed:
            analysis.set_tree(self.heads.data(), self.labels.data())

    cdef int mark(self, Analysis analysis, int word, int answer) except -1 nogil:
        cdef const Slot* slot_of = slots(analysis.state)
        cdef const Token* tokens = analysis.tokens
        cdef int head = slot_of[word].head
        cdef Focus focus
        if slot_of[head].left_count + slot_of[head].right_count < 2:
            return 0
        clear_focus(&focus)
        focus_arc(&focus, head, word)
        cdef uint32_t key = mix(tokens[word].tag + focus.value.v0, tokens[head].tag)
        return self.classifier.choose(analysis, &focus, key, 0, answer)

    cdef bint lower(self, Analysis analysis, int word, uint32_t tag) noexcept nogil:
        cdef int i, found, above, head = self.heads[word]
        for i in range(1, analysis.n + 1):
            found = above = analysis.order[i]
            if analysis.tokens[found].tag != tag or found == head:
                continue
            while above and above != head and above != word:
                above = self.heads[above]
            if above == head:
                self.heads[word] = found
                return True
        return False
