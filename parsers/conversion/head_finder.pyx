"""Choose the heads of source phrases as the target's dependencies would.

A log-linear model ranks the children of each phrase, bottom-up. The choice of the head rules is one
of its features, and stands wherever it has learnt nothing else. With such heads most arcs of the
source are arcs of the target, which a parser learns from few sentences.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport expf, sqrtf
from libc.string cimport memcpy

from treeconv.parsers.core.hashing cimport mix, text_key
from treeconv.parsers.core.memory cimport address_of
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport WORD, NodeData

cdef enum:
    WINDOW = 6  # the sisters on each side that a child's features see
cdef float RULE_BONUS = 0.5, RATE = 0.15, RIDGE = 0.1


@cython.final
cdef class HeadFinder:
    """Finds head children by `rules`, corrected by the weights in `table` if there are any.

    The table holds a power of two of floats. An instance has scratch memory.
    """

    def __init__(self, HeadRules rules not None, table=b""):
        table = memoryview(table)
        cdef size_t size = table.nbytes // sizeof(float)
        if size & (size - 1) or table.nbytes % sizeof(float):
            raise ValueError("the head finder's weights have the wrong size")
        self.rules = rules.copy()
        self.weights.resize(size)
        if size:
            memcpy(self.weights.data(), address_of(table), table.nbytes)

    def to_bytes(self):
        return (<char*>self.weights.data())[:sizeof(float) * self.weights.size()]

    cdef int find(self, Tree tree, vector[int]& head_child) except -1:
        """Set the head child of each phrase that has a word, and -1 for all other nodes."""
        cdef int at
        self.rules.find(tree, head_child)
        if self.weights.empty():
            return 0
        self.head_word.resize(tree._nodes.size())
        for at in tree._order:
            self.head_word[at] = at
            if head_child[at] >= 0:
                head_child[at] = self.choose(tree, at, head_child[at])
                self.head_word[at] = self.head_word[head_child[at]]

    def learn_from(self, Tree tree not None, vector[int] word_depths):
        """Train on a tree whose words have these depths in the target. The highest are heads."""
        cdef vector[int] head_child, depths
        cdef int at, best, word = 0
        cdef Child child
        if self.weights.empty():
            raise ValueError("the head finder has no weights to train")
        self.squares.resize(self.weights.size())
        fill(depths, tree._nodes.size(), INT_MAX)
        for at in tree._leaves:
            if tree._nodes[at].kind == WORD:
                depths[at] = word_depths.at(word)
                word += 1
        self.rules.find(tree, head_child)
        self.head_word.resize(tree._nodes.size())
        for at in tree._order:
            self.head_word[at] = at
            if head_child[at] < 0:
                continue
            best = self.choose(tree, at, head_child[at])
            for child in self.children:
                best = child.node if depths[child.node] < depths[best] else best
            depths[at], self.head_word[at] = depths[best], self.head_word[best]
            if self.children.size() > 1:
                self.update(depths.data())

    cdef int choose(self, Tree tree, int phrase, int by_rules) except -1:
        """Score the children of a phrase, and return the best. `by_rules` is the rules' choice."""
        cdef const NodeData* nodes = tree._nodes.data()
        cdef const NodeData* leaf
        cdef int at = nodes[phrase].child, rules_place = 0, best = 0, place
        cdef size_t i
        self.children.clear()
        self.features.clear()
        while at >= 0:
            if nodes[at].words:
                leaf = &nodes[self.head_word[at]]
                rules_place = self.children.size() if at == by_rules else rules_place
                self.children.push_back(Child(
                    at, text_key(nodes[at].category), text_key(nodes[at].function),
                    <uint32_t>(leaf.word.hash(True) >> 16), text_key(leaf.category), 0, 0,
                ))
            at = nodes[at].sibling
        for place in range(self.children.size() if self.children.size() > 1 else 0):
            self.children[place].first_feature = self.features.size()
            self.add_features(tree, phrase, place, rules_place)
            self.children[place].score = RULE_BONUS * (place == rules_place)
            for i in range(self.children[place].first_feature, self.features.size()):
                self.children[place].score += self.weights[self.features[i]]
            best = place if self.children[place].score > self.children[best].score else best
        return self.children[best].node

    cdef int add_features(self, Tree tree, int phrase, int place, int by_rules) except -1:
        """Append the features of the child at `place`. The rules chose that at `by_rules`."""
        cdef const NodeData* parent = &tree._nodes[phrase]
        cdef const Child* children = self.children.data()
        cdef Child edge = Child(0, 0, 0, 0, 0, 0, 0), child = children[place]
        cdef int count = self.children.size(), other
        cdef Child left = children[place - 1] if place else edge
        cdef Child right = children[place + 1] if place + 1 < count else edge
        cdef Child usual = children[by_rules]
        cdef uint32_t side = 1 + (place >= by_rules) + (place > by_rules), repeats = 0
        cdef uint32_t above = text_key(parent.category), both = mix(above, child.category)
        cdef uint32_t mask = self.weights.size() - 1, value, number = 0
        for other in range(max(place - WINDOW, 0), min(place + WINDOW + 1, count)):
            if other != place:
                value = mix(both + (other < place), children[other].category)
                self.features.push_back(value & mask)
                if children[other].category == child.category:
                    repeats |= 1 + (other < place)
        cdef uint32_t[20] values = [
            side, child.category, child.function, mix(child.category, repeats),
            mix(above, side), mix(both, side), mix(both, repeats), mix(both, child.function),
            mix(both, child.word), mix(both, child.tag), mix(both, left.word),
            mix(both, right.word), mix(both, mix(left.category, right.category)),
            mix(above, mix(left.category, repeats)), mix(above, mix(right.category, repeats)),
            mix(above + side, usual.word), mix(both + side, usual.word),
            mix(both + side, usual.tag + child.tag * 3), mix(both, text_key(parent.function)),
            mix(both + side, text_key(tree._nodes[parent.parent].category)),
        ]
        for value in values:
            number += 1
            self.features.push_back(mix(value, number) & mask)

    cdef void update(self, const int* depths) noexcept:
        """Raise the summed probability of the highest children. `depths` are by node."""
        cdef int highest = INT_MAX, place, i, end, count = self.children.size()
        cdef float top = -1e30, top_right = -1e30, mass = 0, right_mass = 0, gradient
        cdef Child child
        for child in self.children:
            highest, top = min(highest, depths[child.node]), max(top, child.score)
        for child in self.children:
            if depths[child.node] == highest:
                top_right = max(top_right, child.score)
        for child in self.children:
            mass += expf(child.score - top)
            right_mass += expf(child.score - top_right) if depths[child.node] == highest else 0
        for place in range(count):
            child = self.children[place]
            gradient = -expf(child.score - top) / mass
            if depths[child.node] == highest:
                gradient += expf(child.score - top_right) / right_mass
            end = self.features.size()
            if place + 1 < count:
                end = self.children[place + 1].first_feature
            for i in range(child.first_feature, end):
                self.squares[self.features[i]] += gradient * gradient
                self.weights[self.features[i]] += (
                    RATE * gradient / (RIDGE + sqrtf(self.squares[self.features[i]]))
                )
