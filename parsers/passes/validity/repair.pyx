"""Mend a parse that breaks a rule of Universal Dependencies, by the change that costs least.

A change gives a word another label or another predicted tag, at the cost of the log probability
that the labeller or the tagger loses by that. Or it moves a word from a function word to that
one's head, at a fixed cost.
"""

cimport cython
from libcpp.vector cimport vector

from treeconv.parsers.core.analysis cimport UNKNOWN, Analysis, poll
from treeconv.parsers.core.state cimport label_of, slots
from treeconv.parsers.core.tokens cimport FIRST_LABEL
from treeconv.parsers.features.lexicon cimport Lexicon
from treeconv.parsers.passes.base cimport Names, Pass
from treeconv.parsers.passes.validity.checker cimport RuleChecker, WordData
from treeconv.trees.dependencies cimport Row, mark_crossing
from treeconv.trees.growing cimport copy_to, fill, grow_to

from treeconv.parsers.passes.description import PassSpec, Stage
from treeconv.parsers.passes.lemmatizer import LemmatizerSpec
from treeconv.parsers.passes.tagger import TaggerSpec

cdef enum:
    MOST_ROUNDS = 6  # a change may break another rule
# In nats:
cdef float MOVE_COST = 5
cdef float TAG_BONUS = 4  # a tag that its label contradicts is less sure than its score says
cdef float UNSCORED = -30  # the score of a label for which the labeller has none
cdef float IMPOSSIBLE = 1e9


cdef struct Change:
    int choice
    float cost


cdef inline bint has_given_head(Analysis analysis, int word) noexcept nogil:
    return analysis.constraints and analysis.given_heads[word] != UNKNOWN


cdef inline bint has_given_label(Analysis analysis, int word) noexcept nogil:
    return analysis.constraints and analysis.given_labels[word] != UNKNOWN


class UdRepairSpec(PassSpec, frozen=True):
    """Describes the pass. It is made for a request, and is in no model file."""

    title, stage = "repair", Stage.LABELS


@cython.final
cdef class UdRepair(Pass):
    """Follows the `labeller`, and asks that and the tagger in `passes` for second choices.

    Given heads and labels stay, even if they break a rule.
    """

    cdef RuleChecker checker
    cdef Pass labeller, tagger, lemmatizer
    cdef Lexicon lexicon
    cdef Names names
    cdef bint has_new_tags
    cdef vector[int] heads, coarse_labels, order
    cdef vector[char] is_crossing
    cdef vector[float] scores

    def __init__(self, Pass labeller not None, list passes, Lexicon lexicon not None):
        super().__init__(UdRepairSpec())
        self.checker = RuleChecker(labeller.spec.labels)
        self.names = self.checker.names
        self.labeller, self.lexicon = labeller, lexicon
        for each_pass in passes:
            if isinstance(each_pass.spec, TaggerSpec) and each_pass.spec.completes:
                self.tagger = each_pass
            elif isinstance(each_pass.spec, LemmatizerSpec):
                self.lemmatizer = each_pass

    cdef int run(self, Analysis analysis) except -1 nogil:
        cdef int i, word, n = analysis.n
        cdef bint is_changed
        self.checker.load(analysis.rows, n)
        self.has_new_tags = False
        fill(self.heads, n + 1, 0)
        grow_to(self.coarse_labels, n + 1)
        for word in range(1, n + 1):
            self.heads[word] = self.checker.words[word].head
            self.coarse_labels[word] = label_of(&slots(analysis.state)[word])
        for _ in range(MOST_ROUNDS):
            is_changed = self.leave_one_root(analysis)
            copy_to(self.order, analysis.order)
            for i in range(1, n + 1):
                poll(analysis)
                is_changed |= self.mend(analysis, self.order[i])
            is_changed |= self.uncross_punctuation(analysis)
            if not is_changed:
                break
        if self.has_new_tags and self.lemmatizer is not None and analysis.has_predicted_lemmas:
            self.lemmatizer.run(analysis)
            analysis.set_tree(self.heads.data(), self.coarse_labels.data())

    cdef bint mend(self, Analysis analysis, int word) except -1 nogil:
        """Make the cheapest change against the first rule that a word's arc breaks, if any."""
        cdef int head = self.heads[word], label = self.checker.words[word].label, rival
        cdef Change own, other
        if not self.checker.suits_place(word, label):
            self.best_label(analysis, word, &own)
            self.relabel(analysis, word, own.choice)
        elif not self.checker.suits_tag(word, label):
            self.best_label(analysis, word, &own)
            self.best_tag(analysis, word, &other)
            if other.cost - TAG_BONUS < own.cost:
                self.retag(analysis, word, other.choice)
            else:
                self.relabel(analysis, word, own.choice)
        elif not self.checker.may_depend(word, label, self.checker.words[head].label):
            self.free_function_word(analysis, word, head)
        elif rival := self.checker.rival_of(word, label):
            self.best_label(analysis, word, &own)
            self.best_label(analysis, rival, &other)
            if other.cost < own.cost:
                word, own = rival, other
            self.relabel(analysis, word, own.choice)
        else:
            return False
        return True

    cdef int free_function_word(self, Analysis analysis, int word, int head) except -1 nogil:
        """Mend an arc whose head has a relation that allows no such dependent."""
        cdef Change own, above
        self.best_label(analysis, word, &own)
        self.best_label(analysis, head, &above)
        cdef float moves = MOVE_COST * self.checker.misplaced_dependents(
            head, self.checker.words[head].label
        )
        if has_given_head(analysis, word):
            moves = IMPOSSIBLE
        if above.cost < min(own.cost, moves) and not (
            self.checker.misplaced_dependents(head, above.choice)
        ):
            return self.relabel(analysis, head, above.choice)
        if own.cost < MOVE_COST or has_given_head(analysis, word):
            return self.relabel(analysis, word, own.choice)
        self.move(analysis, word, self.heads[head])
        self.best_label(analysis, word, &own)
        self.relabel(analysis, word, own.choice)

    cdef int best_label(self, Analysis analysis, int word, Change* best) except -1 nogil:
        """Find the best label that breaks no rule where the word is.

        If there is none, take one that suits its tag, at a cost that is IMPOSSIBLE.
        """
        cdef int label, current = self.checker.words[word].label
        cdef int head_label = self.checker.words[self.heads[word]].label
        cdef float cost
        best[0] = Change(self.checker.unspecified, IMPOSSIBLE)
        if has_given_label(analysis, word):
            return 0
        fill(self.scores, self.names.each.size(), UNSCORED)
        if not self.labeller.score_choices(analysis, word, self.scores.data()):
            self.scores[self.checker.unspecified] = UNSCORED + MOVE_COST
            self.scores[current] = UNSCORED + 2 * MOVE_COST
        if not self.checker.suits_tag(word, best.choice):
            best.choice = self.checker.punctuation
        for label in range(<int>self.names.each.size()):
            cost = self.scores[current] - self.scores[label]
            if (
                cost < best.cost and self.checker.suits_tag(word, label)
                and self.checker.suits_place(word, label)
                and self.checker.may_depend(word, label, head_label)
                and not self.checker.rival_of(word, label)
            ):
                cost += MOVE_COST * self.checker.misplaced_dependents(word, label)
                if cost < best.cost:
                    best[0] = Change(label, cost)

    cdef int best_tag(self, Analysis analysis, int word, Change* best) except -1 nogil:
        """Find the tagger's best class that suits the word's label. Given tags never change."""
        cdef int number, count = self.lexicon.classes.size()
        cdef float top = -IMPOSSIBLE
        best[0] = Change(0, 2 * IMPOSSIBLE)
        if self.tagger is None or analysis.words_tagged < analysis.n:
            return 0
        cdef unsigned int allowed = self.checker.labels[self.checker.words[word].label].tags
        fill(self.scores, count, 0)
        self.tagger.score_choices(analysis, word, self.scores.data())
        for number in range(count):
            top = max(top, self.scores[number])
        for number in range(count):
            if top - self.scores[number] < best.cost:
                if self.checker.described(&self.lexicon.classes[number]).tag & ~allowed == 0:
                    best[0] = Change(number, top - self.scores[number])

    cdef int relabel(self, Analysis analysis, int word, int label) except -1 nogil:
        if has_given_label(analysis, word):
            return 0
        self.checker.words[word].label = label
        analysis.tokens[word].function = FIRST_LABEL + label
        analysis.rows[word - 1].label = analysis.pool.keep(self.names.each[label])

    cdef int retag(self, Analysis analysis, int word, int number) except -1 nogil:
        cdef Row* row = &analysis.rows[word - 1]
        cdef const Row* tags = &self.lexicon.classes[number]
        cdef WordData described = self.checker.described(tags)
        row.upos, row.feats = analysis.pool.keep(tags.upos), analysis.pool.keep(tags.feats)
        if self.lexicon.has_xpos:
            row.xpos = analysis.pool.keep(tags.xpos)
        self.lexicon.set_class(&analysis.tokens[word], number)
        described.head, described.label = self.heads[word], self.checker.words[word].label
        self.checker.words[word], self.has_new_tags = described, True

    cdef int move(self, Analysis analysis, int word, int head) except -1 nogil:
        if has_given_head(analysis, word):
            return 0
        self.heads[word] = self.checker.words[word].head = analysis.rows[word - 1].head = head
        analysis.set_tree(self.heads.data(), self.coarse_labels.data())

    cdef bint leave_one_root(self, Analysis analysis) except -1 nogil:
        """Attach any further roots to the first."""
        cdef int word, root = 0
        cdef bint is_changed = False
        for word in range(1, analysis.n + 1):
            if not self.heads[word] and root:
                self.move(analysis, word, root)
                is_changed = True
            elif not self.heads[word]:
                root = word
        return is_changed

    cdef bint uncross_punctuation(self, Analysis analysis) except -1 nogil:
        cdef int word
        cdef bint is_changed = False, has_crossing = False
        mark_crossing(self.heads, self.is_crossing)
        for word in range(1, analysis.n + 1):
            has_crossing |= self.is_crossing[word]
        for word in range(1, analysis.n + 1 if has_crossing else 0):
            if self.checker.is_punctuation(word):
                poll(analysis)
                if self.checker.crosses(word):
                    is_changed |= self.reattach(analysis, word)
        return is_changed

    cdef bint reattach(self, Analysis analysis, int mark) except -1 nogil:
        """Give a mark the highest head above one of its neighbours with which it crosses no arc."""
        cdef int old = self.heads[mark], best = 0, best_depth = analysis.n + 1, depth, head, side
        for side in range(-1, 2, 2):
            head = mark + side
            while 0 < head <= analysis.n and self.checker.dominates(mark, head):
                head += side
            head = head if head <= analysis.n else 0
            depth = self.depth_of(head)
            while head:
                self.checker.words[mark].head = head
                if depth < best_depth and not self.checker.crosses(mark) and (
                    self.checker.may_depend(
                        mark, self.checker.words[mark].label, self.checker.words[head].label
                    )
                ):
                    best, best_depth = head, depth
                self.checker.words[mark].head = old
                head, depth = self.heads[head], depth - 1
        if best:
            self.move(analysis, mark, best)
        return best != 0

    cdef int depth_of(self, int word) noexcept nogil:
        cdef int depth = 0
        while word:
            word, depth = self.heads[word], depth + 1
        return depth
