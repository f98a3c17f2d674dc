"""Turn a parse into its gold tree by moving, adding, removing and relabelling nodes.

This is the first half of the method of Kummerfeld et al. (2012). The search is greedy: each step is
the one that puts most brackets right. A set of words is known by the sum of its words' hashes, so
discontinuous phrases need nothing special.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from collections import namedtuple

Transformation = namedtuple(
    "Transformation",
    [
        "operation",  # "move", "add", "remove" or "relabel"
        "brackets",  # how many fewer are wrong afterwards
        "label",  # of the node that is added, removed or relabelled
        "nodes",  # the labels of its children, or of the nodes that move
        "covers_one_word",  # whether that node's only child is a word
        "parent",  # the label above it, or above the nodes before they move
        "new_parent",
        "neighbours",  # the labels of the moved nodes' next sisters, or of the node's right sister
        "gold_entries",  # the nodes that it concerns, in the original trees
        "predicted_entries",
    ],
)

cdef enum:
    NONE = -1
    LONGEST_INNER_RUN = 8  # of sisters that move together, unless they are the first or last ones
    MOST_NODES = 600  # in a larger tree, no moves are tried

cdef enum Operation:
    RELABEL
    ADD
    REMOVE
    MOVE


cdef struct Words:  # a set of words
    uint64_t hash
    int size
    int left  # its edges in the sentence
    int right


cdef struct Phrase:  # or a leaf
    int label
    int parent  # NONE for the root, and for a node that has been removed
    int entry  # NONE for a node that has been added
    bint is_leaf
    Words words
    int bracket  # the gold bracket that it equals, or NONE


cdef struct GoldBracket:
    int node  # one of the gold nodes that have it
    int surplus  # how often the parse has it, less how often gold does


cdef struct Step:
    Operation operation
    int gain
    int node  # that is removed or relabelled, or whose children move
    int first  # the places of the moving children
    int end
    int target  # their new parent, or that of an added node
    int bracket  # the gold bracket that is added, or NONE
    int words  # how many move


cdef inline uint64_t scrambled(uint64_t value) noexcept:
    value = (value + 1) * 0x9E3779B97F4A7C15ULL
    value = (value ^ value >> 31) * 0xD6E8FEB86659FD93ULL
    return value ^ value >> 32


cdef inline void add_words(Words* whole, Words part) noexcept:
    whole.left = min(whole.left, part.left) if whole.size else part.left
    whole.right = max(whole.right, part.right) if whole.size else part.right
    whole.hash, whole.size = whole.hash + part.hash, whole.size + part.size


cdef inline bint is_better(Step step, Step other) noexcept:
    return step.gain > other.gain or (step.gain == other.gain and step.words < other.words)


cdef inline bint has_gap(Words words) noexcept:
    return words.right - words.left + 1 != words.size


@cython.final
cdef class _GreedySearch:
    """Holds one parse while it is transformed, with the gold brackets that it is to get."""

    cdef list names
    cdef dict label_numbers
    cdef bint is_labelled, has_gaps
    cdef vector[Phrase] gold, nodes
    cdef int root
    cdef vector[int] gold_leaves  # by word
    cdef vector[int] gold_starts  # by gold node: the first node of its subtree
    cdef vector[GoldBracket] brackets
    cdef unordered_map[uint64_t, int] bracket_numbers
    # What `survey` works out before each step:
    cdef vector[vector[int]] children  # from left to right
    cdef vector[int] order, depths  # `order` has the nodes of the tree, each before its children
    cdef vector[int] missing  # gold brackets
    cdef vector[vector[int]] overlaps  # by missing bracket and node: the words that they share
    cdef int wrong
    # The effect of the move that is being tried:
    cdef vector[pair[int, int]] changes  # a bracket, and what has been added to its surplus
    cdef vector[int] losers, gainers  # the nodes that lose or gain the moving words

    def __init__(self, gold, predicted, bint is_labelled):
        cdef int node
        self.names, self.label_numbers, self.is_labelled = [], {}, is_labelled
        self.load(gold, self.gold)
        self.load(predicted, self.nodes)
        self.root = self.nodes.size() - 1
        if self.gold.back().words.hash != self.nodes.back().words.hash:
            raise ValueError("the trees have different words")
        self.gold_leaves.resize(self.gold.back().words.size)
        self.gold_starts = range(self.gold.size())
        for node in range(self.gold.size() - 1):
            self.gold_starts[self.gold[node].parent] = min(
                self.gold_starts[self.gold[node].parent], self.gold_starts[node]
            )
            if self.gold[node].is_leaf:
                self.gold_leaves[self.gold[node].words.left] = node
                continue
            if self.bracket_of(self.gold[node].label, self.gold[node].words.hash) == NONE:
                self.bracket_numbers[
                    self.key(self.gold[node].label, self.gold[node].words.hash)
                ] = self.brackets.size()
                self.brackets.push_back(GoldBracket(node, 0))
            self.gold[node].bracket = self.bracket_of(
                self.gold[node].label, self.gold[node].words.hash
            )

    cdef int load(self, tree, vector[Phrase]& nodes) except -1:
        cdef int node, word, count = len(tree.labels)
        nodes.resize(count)
        for node, (label, parent, word, entry) in enumerate(zip(*tree)):
            if label not in self.label_numbers:
                self.label_numbers[label] = len(self.names)
                self.names.append(label)
            nodes[node].label, nodes[node].entry = self.label_numbers[label], entry
            nodes[node].parent, nodes[node].is_leaf, nodes[node].bracket = parent, word >= 0, NONE
            if word >= 0:
                nodes[node].words = Words(scrambled(word), 1, word, word)
            if node < count - 1:
                add_words(&nodes.at(parent).words, nodes[node].words)
                self.has_gaps |= has_gap(nodes[node].words)

    cdef inline uint64_t key(self, int label, uint64_t words) noexcept:
        return words + scrambled(~<uint64_t>(label * self.is_labelled))

    cdef inline int bracket_of(self, int label, uint64_t words) noexcept:
        found = self.bracket_numbers.find(self.key(label, words))
        return NONE if found == self.bracket_numbers.end() else dereference(found).second

    cdef inline bint is_extra(self, int node) noexcept:
        cdef int bracket = self.nodes[node].bracket
        return not (self.nodes[node].is_leaf or node == self.root) and (
            bracket == NONE or self.brackets[bracket].surplus > 0
        )

    cdef int survey(self) except -1:
        """Work out the children, words and brackets of all nodes from their parents."""
        cdef int node, i, count = self.nodes.size()
        cdef vector[pair[int, int]] by_first_word
        cdef Phrase* nodes = self.nodes.data()
        self.children.assign(count, vector[int]())
        self.depths.assign(count, 0)
        for node in range(count):
            if nodes[node].parent != NONE:
                self.children[nodes[node].parent].push_back(node)
            if not nodes[node].is_leaf:
                nodes[node].words = Words(0, 0, 0, 0)
        self.order.assign(1, self.root)
        i = 0
        while i < <int>self.order.size():
            for node in self.children[self.order[i]]:
                self.depths[node] = self.depths[self.order[i]] + 1
                self.order.push_back(node)
            i += 1
        for i in range(self.order.size() - 1, 0, -1):
            node = self.order[i]
            add_words(&nodes[nodes[node].parent].words, nodes[node].words)
            by_first_word.push_back(pair[int, int](nodes[node].words.left, node))
        sort(by_first_word.begin(), by_first_word.end())
        for node in self.order:
            self.children[node].clear()
        for i in range(by_first_word.size()):
            node = by_first_word[i].second
            self.children[nodes[node].parent].push_back(node)
        self.count_brackets()

    cdef int count_brackets(self) except -1:
        cdef int node, bracket
        cdef Phrase* nodes = self.nodes.data()
        for bracket in range(self.brackets.size()):
            self.brackets[bracket].surplus = 0
        for node in range(self.gold.size()):
            if self.gold[node].bracket != NONE:
                self.brackets[self.gold[node].bracket].surplus -= 1
        self.wrong = 0
        for node in self.order:
            if not (nodes[node].is_leaf or node == self.root):
                bracket = self.bracket_of(nodes[node].label, nodes[node].words.hash)
                nodes[node].bracket = bracket
                if bracket == NONE:
                    self.wrong += 1
                else:
                    self.brackets[bracket].surplus += 1
        self.missing.clear()
        for bracket in range(self.brackets.size()):
            self.wrong += abs(self.brackets[bracket].surplus)
            if self.brackets[bracket].surplus < 0:
                self.missing.push_back(bracket)
        self.overlaps.clear()

    cdef const int* overlap_of(self, int place) except NULL:
        """Return how many words each node shares with the missing bracket at this place."""
        cdef int top = self.brackets[self.missing[place]].node, i, node, leaf
        self.overlaps.resize(self.missing.size())
        cdef vector[int]* shared = &self.overlaps[place]
        if shared.empty():
            shared.resize(self.nodes.size())
            for i in range(self.order.size() - 1, 0, -1):
                node = self.order[i]
                if self.nodes[node].is_leaf:
                    leaf = self.gold_leaves[self.nodes[node].words.left]
                    shared[0][node] = self.gold_starts[top] <= leaf < top
                shared[0][self.nodes[node].parent] += shared[0][node]
        return shared.data()

    cdef inline Phrase* gold_phrase(self, int bracket) noexcept:
        return &self.gold[self.brackets[bracket].node]

    cdef int parent_for(self, int place) except -2:
        """Return the node beneath which a missing bracket fits, or NONE if it crosses one."""
        cdef const int* shared = self.overlap_of(place)
        cdef int size = self.gold_phrase(self.missing[place]).words.size, parent = self.root, node
        for node in self.order:
            if shared[node] == size < self.nodes[node].words.size:
                parent = node
        for node in self.children[parent]:
            if 0 < shared[node] < self.nodes[node].words.size:
                return NONE
        return parent

    cdef Step best_step(self) except *:
        """Return the step that gains most. Of equal ones, the simplest or smallest wins."""
        cdef Step best = Step(REMOVE, 0, NONE, 0, 0, NONE, NONE, 0)
        cdef int node, bracket, place, parent
        for node in self.order:
            for place in range(self.missing.size() if self.is_extra(node) and not best.gain else 0):
                bracket = self.missing[place]
                if self.gold_phrase(bracket).words.hash == self.nodes[node].words.hash:
                    best = Step(RELABEL, 2, node, 0, 0, NONE, bracket, 0)
                    break
        cdef bint is_large = self.order.size() > MOST_NODES
        for place in range(0 if best.gain or is_large else self.missing.size()):
            if (parent := self.parent_for(place)) != NONE:
                best = Step(ADD, 1, NONE, 0, 0, parent, self.missing[place], 0)
                break
        for node in self.order:
            if not best.gain and self.is_extra(node):
                best = Step(REMOVE, 1, node, 0, 0, NONE, NONE, 0)
        if not best.gain:
            best = Step(ADD, 1, NONE, 0, 0, self.parent_for(0), self.missing[0], 0)
        for place in range(0 if is_large or self.wrong == best.gain else self.order.size()):
            self.try_moves_from(self.order[place], &best)
        return best

    cdef int try_moves_from(self, int source, Step* best) except -1:
        cdef const vector[int]* children = &self.children[source]
        cdef int count = children.size(), first, end, target
        cdef Words moving
        cdef Step step
        for first in range(count):
            moving = Words(0, 0, 0, 0)
            for end in range(first + 1, count + 1):
                add_words(&moving, self.nodes[children[0][end - 1]].words)
                if end - first == count:  # the node would move, and not its children
                    continue
                if end - first > LONGEST_INNER_RUN and first and end < count:
                    continue
                for target in self.order:
                    if self.may_move(source, target, moving):
                        step = Step(MOVE, 0, source, first, end, target, NONE, moving.size)
                        if self.rate_move(&step, moving) and is_better(step, best[0]):
                            best[0] = step

    cdef inline bint may_move(self, int source, int target, Words moving) noexcept:
        """Return whether a move could keep continuous trees continuous."""
        cdef const Words* words = &self.nodes[target].words
        if target == source or self.nodes[target].is_leaf:
            return False
        return self.has_gaps or (words.left - 1 <= moving.right and moving.left <= words.right + 1)

    cdef inline int change(self, int bracket, int amount) except? -2:
        """Add or take away one bracket, and return how many fewer are wrong."""
        if bracket == NONE:
            return -amount
        cdef int before = self.brackets[bracket].surplus
        self.brackets[bracket].surplus += amount
        self.changes.push_back(pair[int, int](bracket, amount))
        return abs(before) - abs(before + amount)

    cdef bint find_path(self, const Step* step, Words moving) except -1:
        """List the `losers` and `gainers`, and return whether the move is possible."""
        cdef int up = step.node, down = step.target, place
        cdef const Words* words
        self.losers.clear()
        self.gainers.clear()
        while up != down:
            if self.depths[up] >= self.depths[down]:
                words = &self.nodes[up].words
                if not (self.has_gaps or words.left == moving.left or words.right == moving.right):
                    return False
                self.losers.push_back(up)
                up = self.nodes[up].parent
            else:
                words = &self.nodes[down].words
                if not (
                    self.has_gaps or words.left == moving.right + 1
                    or words.right == moving.left - 1
                ):
                    return False
                self.gainers.push_back(down)
                down = self.nodes[down].parent
        for place in range(step.first, step.end if self.gainers.size() else 0):
            if self.children[step.node][place] == self.gainers.back():  # into itself
                return False
        return True

    cdef bint dissolves(self, const Step* step) noexcept:
        """Return whether a move leaves its source above a single phrase of the same category."""
        cdef const vector[int]* children = &self.children[step.node]
        if step.node == self.root or <int>children.size() != step.end - step.first + 1:
            return False
        cdef const Phrase* kept = &self.nodes[children.front() if step.first else children.back()]
        return kept.label == self.nodes[step.node].label and not kept.is_leaf

    cdef bint rate_move(self, Step* step, Words moving) except -1:
        """Work out what a move gains, together with a bracket that can then be added around it."""
        cdef int node, place
        cdef const Phrase* phrase
        if not self.find_path(step, moving):
            return False
        cdef int dissolved = step.node if self.dissolves(step) else NONE
        self.changes.clear()
        for node in self.losers:
            phrase = &self.nodes[node]
            step.gain += self.change(phrase.bracket, -1)
            if node != dissolved:
                step.gain += self.change(
                    self.bracket_of(phrase.label, phrase.words.hash - moving.hash), 1
                )
        if dissolved != NONE and self.losers.empty():
            step.gain += self.change(self.nodes[dissolved].bracket, -1)
        for node in self.gainers:
            phrase = &self.nodes[node]
            step.gain += self.change(phrase.bracket, -1)
            step.gain += self.change(
                self.bracket_of(phrase.label, phrase.words.hash + moving.hash), 1
            )
        for place in range(self.missing.size() if step.gain > 0 else 0):
            if self.brackets[self.missing[place]].surplus < 0 and self.wraps(place, step, moving):
                step.gain, step.bracket = step.gain + 1, self.missing[place]
                break
        for place in range(self.changes.size()):
            self.brackets[self.changes[place].first].surplus -= self.changes[place].second
        return True

    cdef bint wraps(self, int place, const Step* step, Words moving) except -1:
        """Return whether a missing bracket is the moved nodes, with sisters on one side."""
        cdef const Words* wanted = &self.gold_phrase(self.missing[place]).words
        if wanted.left != moving.left and wanted.right != moving.right:
            return False
        cdef const int* shared = self.overlap_of(place)
        cdef int total = 0, i, child, inside, size
        for i in range(step.first, step.end):
            total += shared[self.children[step.node][i]]
        if total != moving.size:
            return False
        for child in self.children[step.target]:
            inside, size = shared[child], self.nodes[child].words.size
            if self.losers.size() and child == self.losers.back():
                inside, size = inside - moving.size, size - moving.size
            if 0 < inside < size:
                return False
            total += inside
        return total == wanted.size

    cdef int dissolve(self, int node) except -1:
        cdef size_t other
        for other in range(self.nodes.size()):
            if self.nodes[other].parent == node:
                self.nodes[other].parent = self.nodes[node].parent
        self.nodes[node].parent = NONE

    cdef int add_bracket(self, int bracket, int parent) except -1:
        """Put a missing bracket above those children of `parent` that are in it."""
        cdef int place = 0, child, added = self.nodes.size()
        while self.missing.at(place) != bracket:
            place += 1
        cdef const int* shared = self.overlap_of(place)
        for child in self.children[parent]:
            if shared[child]:
                self.nodes[child].parent = added
        self.nodes.push_back(
            Phrase(self.gold_phrase(bracket).label, parent, NONE, False, Words(0, 0, 0, 0), NONE)
        )
        self.survey()
        return added

    cdef list labels_of(self, vector[int] nodes):
        return [self.names[self.nodes[node].label] for node in nodes]

    cdef list sisters_of(self, int first, int last):
        """Return the labels of the nodes next to a run of sisters. `first` may be NONE."""
        cdef vector[int] sisters = self.children[self.nodes[last].parent], found
        cdef int place
        for place in range(1, sisters.size()):
            if sisters[place] == first:
                found.push_back(sisters[place - 1])
            if sisters[place - 1] == last:
                found.push_back(sisters[place])
        return self.labels_of(found)

    cdef tuple described(self, int node):
        """Return the fields of a Transformation from `label` to `neighbours`."""
        cdef vector[int] children = self.children[node]
        return (
            self.names[self.nodes[node].label], self.labels_of(children),
            children.size() == 1 and self.nodes[children[0]].is_leaf,
            self.names[self.nodes[self.nodes[node].parent].label], "", self.sisters_of(NONE, node),
        )

    cdef tuple move(self, Step step, list concerned):
        cdef vector[int] moved
        cdef Words moving = Words(0, 0, 0, 0)
        cdef int node, place
        for place in range(step.first, step.end):
            moved.push_back(self.children[step.node][place])
            add_words(&moving, self.nodes[moved.back()].words)
        neighbours = self.sisters_of(moved.front(), moved.back())
        self.find_path(&step, moving)
        cdef int dissolved = step.node if self.dissolves(&step) else NONE
        for node in {dissolved, *list(self.losers), *list(self.gainers)} - {NONE}:
            if self.is_extra(node):
                concerned.append(node)
        for node in moved:
            self.nodes[node].parent = step.target
        if dissolved != NONE:
            self.dissolve(dissolved)
        self.survey()
        if step.bracket != NONE:
            self.add_bracket(step.bracket, step.target)
        return (
            "", self.labels_of(moved), False, self.names[self.nodes[step.node].label],
            self.names[self.nodes[step.target].label],
            neighbours + self.sisters_of(moved.front(), moved.back()),
        )

    cdef object take(self, Step step):
        """Carry out a step, and return its Transformation."""
        cdef vector[GoldBracket] before = self.brackets
        cdef int wrong = self.wrong, bracket
        concerned = [step.node]
        if step.operation == MOVE:
            fields = self.move(step, concerned := [])
        elif step.operation == ADD:
            concerned, fields = [], self.described(self.add_bracket(step.bracket, step.target))
        else:
            fields = self.described(step.node)
            if step.operation == REMOVE:
                self.dissolve(step.node)
            else:
                self.nodes[step.node].label = self.gold_phrase(step.bracket).label
            self.survey()
        if wrong - self.wrong != step.gain:
            raise RuntimeError("a transformation had another effect than was foreseen")
        return Transformation(
            ("relabel", "add", "remove", "move")[<int>step.operation], step.gain, *fields,
            [
                self.gold_phrase(bracket).entry for bracket in range(before.size())
                if before[bracket].surplus < min(self.brackets[bracket].surplus, 0)
            ],
            [self.nodes[node].entry for node in concerned if self.nodes[node].entry != NONE],
        )


def transformations(gold, predicted, bint is_labelled):
    """Return the steps that give a parse the brackets of its gold tree. Both are PrunedTrees."""
    cdef _GreedySearch search = _GreedySearch(gold, predicted, is_labelled)
    found = []
    search.survey()
    while search.wrong:
        PyErr_CheckSignals()
        found.append(search.take(search.best_step()))
    return found
