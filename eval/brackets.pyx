"""Count matching brackets, continuous or not.

Words are renumbered in the order in which the gold tree lists them. Every gold phrase is then an
interval, so sets of words compare exactly by their bounds and size.
"""

from collections import Counter, namedtuple

from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.eval.symbols cimport number_of
from treeconv.trees.escapes cimport find_field
from treeconv.trees.growing cimport copy_to, fill
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree
from treeconv.trees.punctuation cimport is_marks
from treeconv.trees.text cimport Text, view
from treeconv.trees.unfinished cimport is_unfinished, without_mark

from treeconv.eval.pruned_trees import PrunedTree

BracketCounts = namedtuple(
    "BracketCounts",
    "correct gold predicted sentences exact unlabelled with_function disc_correct disc_gold "
    "disc_predicted crossing no_crossing words tags distinct_gold distinct_predicted length",
)


cdef struct Bracket:
    int low  # in gold order
    int high
    int size
    int left  # in sentence order
    int right
    int label
    int function
    int node
    bint matched


cdef inline int compare(const Bracket& a, const Bracket& b, int depth) noexcept:
    """Order by span; from depth 1 on by label too, and at depth 2 by function."""
    return (
        a.low - b.low or a.high - b.high or a.size - b.size
        or (a.label - b.label if depth >= 1 else 0)
        or (a.function - b.function if depth >= 2 else 0)
    )


cdef bint precedes(const Bracket& a, const Bracket& b) noexcept:
    return compare(a, b, 2) < 0


cdef inline bint is_discontinuous(const Bracket& bracket) noexcept:
    return bracket.right - bracket.left + 1 != bracket.size


cdef int distinct(vector[Bracket]& brackets, int depth) noexcept:
    cdef int count = brackets.size(), i
    for i in range(1, brackets.size()):
        count -= not compare(brackets[i - 1], brackets[i], depth)
    return count


cdef int match(vector[Bracket]& gold, vector[Bracket]& predicted, int depth) noexcept:
    """Pair sorted brackets off, each at most once."""
    cdef size_t g, p
    cdef int order, matches = 0
    for g in range(gold.size()):
        gold[g].matched = False
    for p in range(predicted.size()):
        predicted[p].matched = False
    g = p = 0
    while g < gold.size() and p < predicted.size():
        order = compare(gold[g], predicted[p], depth)
        if not order:
            gold[g].matched = predicted[p].matched = True
            matches += 1
        g += order <= 0
        p += order >= 0
    return matches


cdef int beginning_in(vector[Bracket]& brackets, int start, int end,
                      vector[Bracket]& found) except -1:
    found.clear()
    for bracket in brackets:
        if start <= bracket.left < end:
            found.push_back(bracket)


cdef int words_in_children(Tree gold, int phrase, const vector[Bracket]& spans,
                           const vector[int]& inside) noexcept:
    """Return how many words those children of a gold phrase have that are wholly `inside`."""
    cdef int words = 0, at = gold._nodes[phrase].child
    while at >= 0:
        if spans[at].size and inside[spans[at].high + 1] - inside[spans[at].low] == spans[at].size:
            words += spans[at].size
        at = gold._nodes[at].sibling
    return words


cdef class BracketScorer:
    """Counts the matching brackets of sentences under one set of conventions, and sums the
    breakdowns.
    """

    cdef object conventions
    cdef bint labeled, disc_only, cut_features
    cdef unordered_set[uint64_t] deleted_labels, deleted_marks, deleted_words, not_in_length
    cdef unordered_set[uint64_t] deleted_in_brackets
    cdef unordered_map[uint64_t, int] numbers
    cdef list names
    cdef vector[int] in_gold_order, in_sentence_order  # by overt word; -1 if deleted
    cdef vector[char] is_kept  # by overt word of the gold tree, as is the next
    cdef vector[int] tag_of
    cdef vector[Bracket] gold, predicted, spans
    cdef vector[long] by_category, by_function  # correct, gold and predicted for each name
    cdef readonly object confusions
    cdef readonly long unfinished, undecided  # gold phrases; and predicted brackets within those

    def __init__(self, conventions):
        self.conventions = conventions
        self.labeled, self.disc_only = conventions.labeled, conventions.disc_only
        self.cut_features = conventions.cut_features
        self.names = []
        self.confusions = Counter()
        for name in conventions.delete_label:
            self.deleted_labels.insert(view(name).hash())
        for name in conventions.delete_marks:
            self.deleted_marks.insert(view(name).hash())
        for name in conventions.delete_word:
            self.deleted_words.insert(view(name).hash())
            read_as = name.replace("(", "#LRB#").replace(")", "#RRB#")
            read_as = read_as.replace("-LRB-", "(").replace("-RRB-", ")")
            self.deleted_in_brackets.insert(view(read_as).hash())
        for name in conventions.delete_label_for_length:
            self.not_in_length.insert(view(name).hash())
        for name, chosen in conventions.eq_label.items():
            number = number_of(self.numbers, self.names, view(chosen))
            self.numbers[view(name).hash()] = number + 1
            if name in conventions.delete_label:
                self.deleted_labels.insert(view(chosen).hash())

    cdef Text cut(self, Text label, bint is_tag) noexcept:
        """Return a label without the function tags, indices and features that do not count."""
        if self.cut_features:
            label = label.head(label.find(c'#'))
        if (is_tag and not self.cut_features) or not label.size or label.starts("-"):
            return label
        return label.head(min(label.find(c'-'), label.find(c'=', 1)))

    cdef bint is_deleted_word(self, NodeData* node, bint in_brackets) noexcept:
        """Return whether DELETE_WORD lists a word as the gold file spells it.

        As in disco-dop, `-LRB-` is no parenthesis there.
        """
        cdef Text where
        if self.deleted_words.empty():
            return False
        if in_brackets and not (
            find_field(node.extra, "Raw", &where) or find_field(node.extra, "Spelling", &where)
        ):
            return self.deleted_in_brackets.count(node.word.hash())
        return self.deleted_words.count(node.word.hash())

    cdef int number(self, Text name) except -1:
        return number_of(self.numbers, self.names, name)

    cdef int read_words(self, Tree gold) except -1:
        """Add a gold tree's overt words to `is_kept` and `tag_of`, and return its length."""
        cdef int length = 0, at
        cdef NodeData* node
        cdef bint root_words_go = self.conventions.delete_root_preterms
        cdef bint in_brackets = gold._traits.is_bracketed
        for at in gold._leaves:
            node = &gold._nodes[at]
            if node.kind == WORD or node.category.equals("-NONE-"):
                length += not self.not_in_length.count(node.category.hash())
            if node.kind == WORD:
                self.tag_of.push_back(self.number(self.cut(node.category, True)))
                self.is_kept.push_back(not (
                    self.deleted_labels.count(node.category.hash())
                    or (is_marks(node.word) and self.deleted_marks.count(node.category.hash()))
                    or self.is_deleted_word(node, in_brackets)
                    or (root_words_go and not node.parent)
                ))
        return length

    cdef int number_words(self, Tree gold, const vector[char]& is_kept) except -1:
        """Number the kept words in sentence order and in gold order, and return how
        many they are.
        """
        cdef int at, words = 0, word = 0
        cdef vector[int] word_of = vector[int](gold._nodes.size())
        self.in_sentence_order.clear()
        for at in gold._leaves:
            if gold._nodes[at].kind == WORD:
                word_of[at] = self.in_sentence_order.size()
                self.in_sentence_order.push_back(words if is_kept[word_of[at]] else -1)
                words += is_kept[word_of[at]]
        copy_to(self.in_gold_order, self.in_sentence_order)
        for at in gold._order:
            if gold._nodes[at].kind == WORD and is_kept[word_of[at]]:
                self.in_gold_order[word_of[at]] = word
                word += 1
        return words

    def add(self, Tree gold not None, Tree predicted):
        """Score a sentence with the same overt words in both trees. None is a failed parse."""
        cdef int tags = 0, at, word = 0
        cdef NodeData* node
        self.is_kept.clear()
        self.tag_of.clear()
        cdef int length = self.read_words(gold), words = self.number_words(gold, self.is_kept)
        self.collect(gold, self.gold)
        self.predicted.clear()
        if predicted is not None:
            if len(predicted) != len(gold):
                raise ValueError("the trees have different numbers of words")
            self.collect(predicted, self.predicted)
            for at in predicted._leaves:
                node = &predicted._nodes[at]
                if node.kind == WORD:
                    if self.is_kept[word]:
                        tags += self.tag_of[word] == self.number(self.cut(node.category, True))
                    word += 1
        self.drop_undecided(gold, predicted, self.gold, self.predicted)
        return self.count(predicted, words, words, tags, length)

    def add_joined(self, list sentences, joined):
        """Return the counts for each gold sentence of a block, with the brackets that
        begin in it.
        """
        cdef vector[char] leaves_kept
        cdef vector[Bracket] all_gold, all_predicted
        cdef int word = 0, start = 0, end, words, tags
        self.is_kept.clear()
        self.tag_of.clear()
        lengths, found = [self.read_words(<Tree?>tree) for tree in sentences], []
        for i, size in enumerate(joined.sizes):
            leaves_kept.insert(leaves_kept.end(), <size_t>size, self.is_kept.at(i))
        if not leaves_kept.size() == len(joined.gold) == len(joined.predicted):
            raise ValueError("the trees have different numbers of words")
        cdef int leaves = self.number_words(<Tree?>joined.gold, leaves_kept)
        self.collect(joined.gold, all_gold)
        self.collect(<Tree?>joined.predicted, all_predicted)
        self.drop_undecided(joined.gold, joined.predicted, all_gold, all_predicted)
        for tree, length in zip(sentences, lengths):
            end, words, tags = start, 0, 0
            for i in range(word, word + len(tree)):
                if self.is_kept[i]:
                    end, words, tag = end + joined.sizes[i], words + 1, joined.tags[i]
                    if tag is not None:
                        tags += self.tag_of[i] == self.number(self.cut(view(tag), True))
            beginning_in(all_gold, start, end, self.gold)
            beginning_in(all_predicted, start, end, self.predicted)
            found.append(self.count(joined.predicted, leaves, words, tags, length))
            start, word = end, word + len(tree)
        self.gold.swap(all_gold)
        self.predicted.swap(all_predicted)
        match(self.gold, self.predicted, self.labeled)  # for `unmatched`
        return found

    cdef object count(self, Tree predicted, int leaves, int words, int tags, int length):
        """Match the collected brackets, add them to the breakdowns, and return the sentence's
        counts.
        """
        if self.disc_only and not (self.gold.size() or self.predicted.size()):
            return BracketCounts(*[0] * 16, length)
        cdef int disc_correct = 0, disc_gold = 0, disc_predicted = 0
        cdef size_t i
        cdef int unlabelled = match(self.gold, self.predicted, 0)
        cdef int crossing = 0 if predicted is None else self.count_crossing(predicted, leaves)
        cdef int with_function = match(self.gold, self.predicted, 2)
        self.tally(self.by_function, True)
        cdef int correct = match(self.gold, self.predicted, self.labeled)
        self.tally(self.by_category, False)
        for i in range(self.gold.size()):
            disc_gold += is_discontinuous(self.gold[i])
            disc_correct += is_discontinuous(self.gold[i]) and self.gold[i].matched
        for i in range(self.predicted.size()):
            disc_predicted += is_discontinuous(self.predicted[i])
        self.note_confusions()
        exact = predicted is not None and correct == self.gold.size() == self.predicted.size()
        return BracketCounts(
            correct, self.gold.size(), self.predicted.size(), 1, int(exact), unlabelled,
            with_function, disc_correct, disc_gold, disc_predicted, crossing,
            int(predicted is not None and not crossing), words, tags,
            distinct(self.gold, self.labeled), distinct(self.predicted, self.labeled), length,
        )

    cdef int collect(self, Tree tree, vector[Bracket]& found) except -1:
        """List the brackets of a tree that count, in sorted order."""
        cdef int at, word = 0
        cdef NodeData* node
        cdef Bracket* span
        cdef Bracket* above
        cdef Bracket blank
        blank.low = blank.left = 1 << 30
        blank.high = blank.right = -1
        blank.size = 0
        fill(self.spans, tree._nodes.size(), blank)
        for at in tree._leaves:
            if tree._nodes[at].kind == WORD:
                if self.in_sentence_order[word] >= 0:
                    span = &self.spans[at]
                    span.low = span.high = self.in_gold_order[word]
                    span.left = span.right = self.in_sentence_order[word]
                    span.size = 1
                word += 1
        found.clear()
        for at in tree._order:
            node, span = &tree._nodes[at], &self.spans[at]
            if not at or not span.size:
                continue
            above = &self.spans[node.parent]
            above.low, above.high = min(above.low, span.low), max(above.high, span.high)
            above.left, above.right = min(above.left, span.left), max(above.right, span.right)
            above.size += span.size
            if node.kind != PHRASE or (self.disc_only and not is_discontinuous(span[0])):
                continue
            if node.category.equals("?"):
                continue
            span.label = self.number(self.cut(without_mark(node.category), False))
            if not self.deleted_labels.count(view(self.names[span.label]).hash()):
                span.function = self.number(
                    node.function.head(node.function.find(c'#')) if self.cut_features
                    else without_mark(node.function)
                )
                span.node = at
                found.push_back(span[0])
        sort(found.begin(), found.end(), &precedes)
        return 0

    cdef int count_inside(self, Tree tree, int top, int words, vector[int]& inside) except -1:
        """Count a collected phrase's words that come before each place in the gold order."""
        cdef vector[int] pending = [top]
        cdef int at
        fill(inside, words + 1, 0)
        while pending.size():
            at = pending.back()
            pending.pop_back()
            if tree._nodes[at].kind == WORD and self.spans[at].size:
                inside[self.spans[at].low + 1] = 1
            at = tree._nodes[at].child
            while at >= 0:
                pending.push_back(at)
                at = tree._nodes[at].sibling
        for at in range(words):
            inside[at + 1] += inside[at]

    cdef int drop_undecided(self, Tree gold, Tree predicted, vector[Bracket]& gold_brackets,
                            vector[Bracket]& brackets) except -1:
        """Remove the predicted brackets that may be among those missing from unfinished phrases."""
        cdef vector[int] unfinished, inside
        cdef vector[Bracket] gold_spans, kept
        cdef Bracket bracket, other
        cdef int at
        cdef bint is_decided
        for at in gold._order:
            if is_unfinished(&gold._nodes[at]):
                unfinished.push_back(at)
        self.unfinished += unfinished.size()
        if unfinished.empty() or predicted is None:
            return 0
        self.collect(gold, gold_brackets)
        gold_spans = self.spans
        self.collect(predicted, brackets)
        match(gold_brackets, brackets, self.labeled)
        for bracket in brackets:
            is_decided = bracket.matched
            for other in gold_brackets:  # then it has the wrong category
                is_decided |= not (other.matched or compare(bracket, other, 0))
            if not is_decided:
                self.count_inside(predicted, bracket.node, gold_spans[0].size, inside)
                is_decided = True
                for at in unfinished:
                    is_decided &= words_in_children(gold, at, gold_spans, inside) != bracket.size
            if is_decided:
                kept.push_back(bracket)
        self.undecided += brackets.size() - kept.size()
        brackets.swap(kept)

    cdef int count_crossing(self, Tree predicted, int words) except? -1:
        """Count the predicted brackets that overlap a gold one while neither contains the other."""
        cdef vector[int] inside
        cdef int crossing = 0, shared
        cdef size_t p, g
        for p in range(self.predicted.size()):
            if self.predicted[p].matched:
                continue
            PyErr_CheckSignals()  # a huge sentence takes long
            self.count_inside(predicted, self.predicted[p].node, words, inside)
            for g in range(self.gold.size()):
                shared = inside[self.gold[g].high + 1] - inside[self.gold[g].low]
                if 0 < shared < min(self.gold[g].size, self.predicted[p].size):
                    crossing += 1
                    break
        return crossing

    cdef int tally(self, vector[long]& table, bint by_function) except -1:
        cdef Bracket bracket
        table.resize(3 * len(self.names))
        for bracket in self.gold:
            table[3 * (bracket.function if by_function else bracket.label)] += bracket.matched
            table[3 * (bracket.function if by_function else bracket.label) + 1] += 1
        for bracket in self.predicted:
            table[3 * (bracket.function if by_function else bracket.label) + 2] += 1

    cdef note_confusions(self):
        cdef size_t g = 0, p = 0
        cdef int order
        while g < self.gold.size() and p < self.predicted.size():
            if self.gold[g].matched:
                g += 1
            elif self.predicted[p].matched:
                p += 1
            else:
                order = compare(self.gold[g], self.predicted[p], 0)
                if not order:
                    both = self.names[self.gold[g].label], self.names[self.predicted[p].label]
                    self.confusions[both] += 1
                g += order <= 0
                p += order >= 0

    def pruned(self, Tree tree not None):
        """Return one of the last sentence's trees as a PrunedTree."""
        cdef vector[Bracket] brackets
        cdef vector[pair[int, int]] by_first_word
        cdef vector[int] pending = [0], in_preorder, above, places
        cdef vector[vector[int]] children
        cdef int at, i, count = tree._nodes.size()
        cdef NodeData* node
        if len(tree) != <int>self.in_sentence_order.size():
            raise ValueError("the tree is not one of the last sentence")
        self.collect(tree, brackets)
        names = [None] * count
        names[0], above = "", vector[int](count)
        for i in range(tree._order.size() - 1, -1, -1):
            at, node = tree._order[i], &tree._nodes[tree._order[i]]
            if not (at and self.spans[at].size):
                continue
            name = self.names[self.number(self.cut(node.category, node.kind != PHRASE))]
            above[at] = above[node.parent] if names[node.parent] is None else node.parent
            if node.kind != PHRASE or not self.deleted_labels.count(view(name).hash()):
                names[at] = name
                by_first_word.push_back(pair[int, int](self.spans[at].left, at))
        sort(by_first_word.begin(), by_first_word.end())
        children.resize(count)
        for i in range(by_first_word.size()):
            children[above[by_first_word[i].second]].push_back(by_first_word[i].second)
        while pending.size():  # with the last child first, so that the reverse is the postorder
            in_preorder.push_back(pending.back())
            pending.pop_back()
            for at in children[in_preorder.back()]:
                pending.push_back(at)
        entries = list(in_preorder)[::-1]
        places.resize(count)
        for place, at in enumerate(entries):
            places[at] = place
        return PrunedTree(
            [names[at] for at in entries],
            [places[above[at]] if at else -1 for at in entries],
            [self.spans[at].left if tree._nodes[at].kind == WORD else -1 for at in entries],
            entries,
        )

    def kept_words(self):
        """Return the positions of the last sentence's words that are not deleted."""
        return [i for i in range(self.in_sentence_order.size()) if self.in_sentence_order[i] >= 0]

    def unmatched(self):
        """Return the indices of the unmatched gold and predicted nodes of the last sentence."""
        return (
            {bracket.node for bracket in self.gold if not bracket.matched},
            {bracket.node for bracket in self.predicted if not bracket.matched},
        )

    def predicted_matches(self):
        """Return, for each predicted node of the last sentence that counts, whether it matched."""
        return {bracket.node: bracket.matched for bracket in self.predicted}

    def breakdowns(self):
        """Return each category's and each function's correct, gold and predicted count."""
        return [
            {name: tuple(table[3 * i:3 * i + 3]) for i, name in enumerate(self.names)
             if any(table[3 * i:3 * i + 3])}
            for table in (list(self.by_category), list(self.by_function))
        ]
