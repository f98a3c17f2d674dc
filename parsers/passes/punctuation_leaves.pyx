"""Keep the punctuation marks that have no dependents in the treebank from getting any.

A left-to-right parser attaches the words whose heads it has missed to the final full stop. Moving
them afterwards is more accurate than forbidding that, which makes it misplace the stop instead.
"""

from collections import Counter
from unicodedata import category

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport Analysis
from treeconv.parsers.core.hashing cimport KeyMap
from treeconv.parsers.core.state cimport Slot, label_of, slots
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.passes.base cimport Pass
from treeconv.trees.growing cimport grow_to
from treeconv.trees.text cimport view

from treeconv.parsers.passes.description import PassSpec, Plan, Stage

cdef double STRAY = 0.001  # the share of a mark's occurrences that may be heads, by mistake
cdef double OFTEN = 0.05  # the share from which that overrules the model that training started from
cdef enum:
    LEAST_OCCURRENCES = 3
    LEAST_AMONG_HEADS = 30  # the same for a treebank in which other marks are often heads


class PunctuationLeavesSpec(PassSpec, frozen=True, tag="punctuation leaves"):
    """Describes the pass that keeps some punctuation marks without dependents."""

    title, stage = "punctuation", Stage.HEADS

    marks: tuple[str, ...]

    @classmethod
    def plan(cls, pass_data):
        cdef Lexicon lexicon = pass_data.lexicon
        words, heads, marks = Counter(), Counter(), {}
        for example in pass_data.examples:
            forms = lexicon.words(example.tree)
            words.update(forms)
            heads.update([forms[head - 1] for head in set(example.heads) if head])
        seen, as_head = Counter(), Counter()  # by key, as the features take “ and " for the same
        for form, times in words.items():
            if all([category(character)[0] == "P" for character in form]):
                key = lexicon.key_of(view(form))
                marks.setdefault(key, form)
                seen[key] += times
                as_head[key] += heads[form]
        are_heads = as_head.total() > 20 * STRAY * seen.total()
        least = LEAST_AMONG_HEADS if are_heads else LEAST_OCCURRENCES
        leaves = [
            form for key, form in marks.items()
            if seen[key] >= least and as_head[key] <= STRAY * seen[key]
        ]
        start = pass_data.start_pass(cls)
        for form in start.marks if start else ():
            key = lexicon.key_of(view(form))
            is_head = as_head[key] >= max(LEAST_OCCURRENCES, OFTEN * seen[key])
            if not is_head and marks.get(key) not in leaves:
                leaves.append(form)
        return Plan(cls(tuple(leaves))) if leaves or start else None

    def make(self, context):
        return PunctuationLeaves(self, context)


@cython.final
cdef class PunctuationLeaves(Pass):
    """Gives the dependents of such a mark to its head, and leaves their labels to the labeller."""

    cdef KeyMap leaves
    cdef vector[int] heads, labels

    def __init__(self, spec, context):
        super().__init__(spec)
        for mark in spec.marks:
            self.leaves.set((<Lexicon?>context.lexicon).key_of(view(mark)), True)

    cdef inline bint is_leaf(self, Analysis analysis, int word) noexcept nogil:
        return word and self.leaves.get(analysis.tokens[word].form)

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef const Slot* slot_of = slots(analysis.state)
        cdef int i, word, head
        for word in range(1, analysis.n + 1):
            if self.is_leaf(analysis, slot_of[word].head):
                break
        else:
            return 0
        grow_to(self.heads, analysis.n + 1)
        grow_to(self.labels, analysis.n + 1)
        for word in range(1, analysis.n + 1):
            self.heads[word], self.labels[word] = slot_of[word].head, label_of(&slot_of[word])
        for i in range(1, analysis.n + 1):
            word = analysis.order[i]
            head = self.heads[word]
            if self.is_leaf(analysis, head) and self.heads[head]:
                self.heads[word], self.labels[word] = self.heads[head], 0
            elif self.is_leaf(analysis, head) and not self.is_leaf(analysis, word):
                self.replace_root(analysis.n, head, word)
        analysis.set_tree(self.heads.data(), self.labels.data())

    cdef void replace_root(self, int n, int root, int dependent) noexcept nogil:
        cdef int word
        for word in range(1, n + 1):
            if self.heads[word] == root or word == root:
                self.heads[word] = dependent
        self.heads[dependent] = 0
        self.labels[root], self.labels[dependent] = self.labels[dependent], self.labels[root]
