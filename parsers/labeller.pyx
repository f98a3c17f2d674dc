"""Passes over a finished dependency tree: its labels, its lifted arcs, and its DEPS."""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.parsers.lexicon cimport Example
from treeconv.parsers.state cimport (
    B0,
    DISTANCE,
    FUNCTION,
    S0,
    TAG,
    V0,
    Focus,
    Move,
    clear_focus,
    distance,
    mix,
)
from treeconv.trees.growing cimport fill
from treeconv.trees.text cimport Buffer, view


cdef inline void focus_arc(Focus* focus, int head, int word) noexcept nogil:
    focus.node[S0], focus.node[B0] = head, word
    focus.value[DISTANCE] = distance(head, word)
    focus.value[V0] = 0 if not head else 1 + (word < head)


cdef class Labeller(Stage):
    """This one writes the labels that the transition system chose: joint prediction."""

    def __init__(self, dict classifiers, names):
        super().__init__(classifiers)
        for name in names:
            self.names.push_back(self.pool.keep(view(name)))
        if not names:
            raise ValueError("no labels")

    cdef int label(self, Workspace work, Row* rows, Pool* pool) except -1 nogil:
        cdef int word
        cdef size_t label
        for word in range(1, work.n + 1):
            label = slots(work.state)[word].label - 1
            rows[word - 1].label = pool.keep(self.names[min(label, self.names.size() - 1)])


@cython.final
cdef class RelationLabeller(Labeller):
    """Labels bottom-up. If `trusting`, it only refines the transition system's coarse labels."""

    def __init__(self, dict classifiers, names, bint trusting):
        super().__init__(classifiers, names)
        self.classifier, self.trusting = classifiers["relations"], trusting
        if self.classifier.classes != len(names):
            raise ValueError("the labeller does not fit its labels")

    cdef int run(self, Workspace work, const int* gold) except -1 nogil:
        """Set the tokens' FUNCTION to their label plus 3."""
        cdef const Slot* w = slots(work.state)
        cdef Focus focus
        cdef int i, word, answer
        cdef uint32_t key
        cdef const int* options
        clear_focus(&focus)
        for i in range(work.n, 0, -1):
            word = work.order[i]
            answer = w[word].label - 2  # coarse labels are numbered like ours, after the label 0
            if self.trusting and not gold and 0 <= answer < self.classifier.classes:
                work.tokens[word].column[FUNCTION] = 3 + answer
                continue
            focus_arc(&focus, w[word].head, word)
            answer = gold[word] if gold else -1
            key = mix(work.tokens[word].column[TAG], focus.value[V0])
            options = self.classifier.options(key, focus.value[V0], answer)
            answer = self.classifier.decide(work, &focus, options, answer)
            work.tokens[word].column[FUNCTION] = 3 + answer

    cdef int teach(self, Workspace work, Example example) except -1 nogil:
        set_tree(work, example.heads.data(), example.coarse.data())
        self.run(work, example.labels.data())

    cdef int label(self, Workspace work, Row* rows, Pool* pool) except -1 nogil:
        cdef int word
        self.run(work, NULL)
        for word in range(1, work.n + 1):
            rows[word - 1].label = pool.keep(self.names[work.tokens[word].column[FUNCTION] - 3])


@cython.final
cdef class Lowering(Stage):
    """Undoes the lifting of crossing arcs (Nivre and Nilsson 2005).

    A word's mark is 0, or names the tag of its true head, which is then searched for breadth-first
    beneath the head that it has.
    """

    def __init__(self, dict classifiers, marks):
        super().__init__(classifiers)
        self.classifier, self.marks = classifiers["lifts"], [0, *marks]
        if self.classifier.classes != self.marks.size():
            raise ValueError("the marks do not fit their classifier")

    cdef int teach(self, Workspace work, Example example) except -1 nogil:
        set_tree(work, example.target.data(), example.coarse.data())
        self.run(work, example.marks.data())

    cdef int run(self, Workspace work, const int* gold) except -1 nogil:
        """Change `work.heads`; `work.state` has the tree as it was."""
        cdef const Slot* w = slots(work.state)
        cdef Focus focus
        cdef int i, k, word, head, mark, found, above
        cdef uint32_t key
        clear_focus(&focus)
        for i in range(1, work.n + 1):
            word = work.order[i]
            head = w[word].head
            if w[head].left_count + w[head].right_count < 2:
                continue
            focus_arc(&focus, head, word)
            key = mix(
                work.tokens[word].column[TAG] + focus.value[V0], work.tokens[head].column[TAG]
            )
            mark = gold[word] if gold else -1
            mark = self.classifier.decide(work, &focus, self.classifier.options(key, 0, mark), mark)
            for k in range(1, work.n + 1 if mark and not gold else 0):
                found = above = work.order[k]
                if work.tokens[found].column[TAG] != self.marks[mark] or found == head:
                    continue
                while above and above != head and above != word:
                    above = work.heads[above]
                if above == head:
                    work.heads[word] = found
                    break


@cython.final
cdef class Enhancer(Labeller):
    """Writes DEPS from the basic arcs and the extra moves. Label 0 leaves an arc out."""

    def __init__(self, dict classifiers, names, tuple kinds):
        super().__init__(classifiers, names)
        self.classifier = classifiers["enhanced"]
        self.left_kind, self.right_kind = kinds.index("extra-left"), kinds.index("extra-right")
        if self.classifier.classes != len(names):
            raise ValueError("the labeller does not fit its labels")

    cdef int choose(self, Workspace work, int head, int word, int gold) except? -1 nogil:
        cdef Focus focus
        cdef bint basic = slots(work.state)[word].head == head
        clear_focus(&focus)
        focus_arc(&focus, head, word)
        focus.value[V0] += 3 * basic
        cdef uint32_t key = mix(work.tokens[word].column[FUNCTION], focus.value[V0])
        return self.classifier.decide(
            work, &focus, self.classifier.options(key, focus.value[V0], gold), gold
        )

    cdef int teach(self, Workspace work, Example example) except -1 nogil:
        cdef int word, i
        set_tree(work, example.heads.data(), example.coarse.data())
        for word in range(1, work.n + 1):
            work.tokens[word].column[FUNCTION] = 3 + example.labels[word]
        for word in range(1, work.n + 1):
            self.choose(work, example.heads[word], word, example.enhanced[word])
        for i in range(example.extra.size() // 2):
            word = example.extra[2 * i + 1]
            self.choose(work, example.extra[2 * i], word, example.enhanced[work.n + 1 + i])

    cdef int label(self, Workspace work, Row* rows, Pool* pool) except -1 nogil:
        cdef vector[pair[int, int]] arcs  # dependent and head
        cdef Buffer out
        cdef Move move
        cdef int word, label, at = 0
        cdef pair[int, int] arc
        for word in range(1, work.n + 1):
            arcs.push_back(pair[int, int](word, slots(work.state)[word].head))
        for move in work.path:
            if move.kind == self.left_kind or move.kind == self.right_kind:
                arc.first = move.left if move.kind == self.left_kind else move.right
                arc.second = move.left + move.right - arc.first
                if not reaches(arcs, arc.second, arc.first, work.marks, work.n):
                    arcs.push_back(arc)
        sort(arcs.begin(), arcs.end())
        for word in range(1, work.n + 1):
            out.clear()
            while at < arcs.size() and arcs[at].first == word:
                label = self.choose(work, arcs[at].second, word, -1)
                if label and not (at and arcs[at - 1] == arcs[at]):
                    if out.size:
                        out.byte(c'|')
                    out.number(arcs[at].second)
                    out.byte(c':')
                    out.put(self.names[label])
                at += 1
            if not out.size:  # every word needs a head in DEPS too
                out.number(slots(work.state)[word].head)
                out.byte(c':')
                out.put(rows[word - 1].label)
            rows[word - 1].deps = pool.keep(out.text())


cdef bint reaches(vector[pair[int, int]]& arcs, int word, int ancestor, vector[int]& seen,
                  int n) except? -1 nogil:
    """Whether arcs lead up from `word` to `ancestor`. The first n arcs are those of the words."""
    cdef vector[int] pending = vector[int](1, word)
    cdef size_t i
    fill(seen, n + 1, False)
    while pending.size():
        word = pending.back()
        pending.pop_back()
        if word and not seen[word]:
            seen[word] = True
            pending.push_back(arcs[word - 1].second)
            for i in range(n, arcs.size()):
                if arcs[i].first == word:
                    pending.push_back(arcs[i].second)
    return seen[ancestor]
