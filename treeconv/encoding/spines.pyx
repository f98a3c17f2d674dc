"""Analyse a tree as one spine for each word (Hall 2008, definitions 11 and 12).

A word's spine is the chain of phrases that it heads. Both encoding schemes write this analysis, and
differ only in which label carries what.
"""

cimport cython

from treeconv.trees.dependencies cimport find_cycle
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, has_gap


@cython.final
cdef class Spines:
    """The spines of one sentence, with the arc from each word to the spine that it attaches to."""

    cdef int reset(self, int count) except -1:
        self.steps.clear()
        self.words.clear()
        self.words.resize(count + 1)

    cdef int add_step(self, int word, Text category, Text edge) except -1:
        """Extend a spine. The steps of one word must be added in a row."""
        if not self.words[word].size:
            self.words[word].start = self.steps.size()
        self.words[word].size += 1
        self.steps.resize(self.steps.size() + 1)
        self.steps.back().category = category
        self.steps.back().edge = edge

    cdef int top(self, int word) noexcept:
        """Return the highest node that a word heads."""
        cdef SpineWord* link = &self.words[word]
        return self.steps[link.start + link.size - 1].node if link.size else link.node

    cdef int analyse(self, Tree tree, HeadRules rules, bint single_root) except -1:
        """Find the spines and arcs of a tree.

        With `single_root`, only one word depends on the root.
        """
        rules.find(tree, self.head_child)
        self.follow_heads(tree, rules, single_root)

    cdef int follow_heads(self, Tree tree, HeadRules rules, bint single_root) except -1:
        """Do the same for the heads in `head_child`, which need not be those of `rules`."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef int word = 0, at, parent, main = 0, size, main_size = -1
        cdef int count = tree._nodes.size()
        cdef vector[char] marks, others
        cdef SpineWord* link
        self.reset(nodes[0].words)
        fill(self.head_word, count, 0)
        fill(self.height, count, 0)
        for at in tree._leaves:
            if nodes[at].kind != WORD:
                continue
            word += 1
            self.words[word].node = at
            self.head_word[at] = word
            while self.head_child[nodes[at].parent] == at:
                parent = nodes[at].parent
                self.add_step(word, nodes[parent].category, nodes[at].function)
                self.steps.back().node = parent
                self.head_word[parent] = word
                self.height[parent] = self.height[at] + 1
                at = parent
        for word in range(1, self.words.size()):
            link = &self.words[word]
            at = self.top(word)
            link.function = nodes[at].function
            link.head = self.head_word[nodes[at].parent]
            link.level = max(self.height[nodes[at].parent] - 1, 0)
        if nodes[0].child < 0 or nodes[nodes[0].child].sibling < 0:
            return 0
        marks.resize(count)
        others.resize(count)
        for word in range(1, self.words.size()):
            if not self.words[word].head:
                at = self.top(word)
                marks[at] = nodes[at].kind == WORD and not rules.content[at]
                others[at] = single_root and not marks[at]
                size = 0 if marks[at] else nodes[at].words
                if size > main_size:
                    main, main_size = at, size
        marks[main] = others[main] = False
        self.attach_low(tree, others, marks)
        fill(others, count, False)
        self.attach_low(tree, marks, others)

    cdef int attach_low(self, Tree tree, vector[char]& floats, vector[char]& ignored) except -1:
        """Give the marked children of the root a head nearby, so that their arcs cross nothing.

        That is the head of the lowest phrase over the nearest unmarked word on either side.
        """
        cdef NodeData* nodes = tree._nodes.data()
        cdef int count = tree._nodes.size(), i, at, word, host, left = 0, right, a, b
        cdef vector[int] top = vector[int](count, 0), depth = vector[int](count, 0), waiting
        cdef vector[int] place = vector[int](count, 0), lowest = vector[int](count, 0)
        for i in range(count - 2, -1, -1):
            at = tree._order[i]
            top[at] = top[nodes[at].parent] if nodes[at].parent else at
            depth[at] = depth[nodes[at].parent] + 1
        for i in range(count):  # a node is beneath P if its place is in lowest[P]..place[P]
            at = tree._order[i]
            place[at] = i
            lowest[at] = lowest[nodes[at].child] if nodes[at].child >= 0 else i
        for word in range(1, self.words.size() + 1):
            right = self.words[word].node if word < self.words.size() else 0
            if right and (floats[top[right]] or ignored[top[right]]):
                if floats[top[right]] and not self.words[word].head:
                    waiting.push_back(word)
                continue
            if waiting.size():
                a, b = left, right
                while a and b and a != b:
                    if depth[a] > depth[b]:
                        a = nodes[a].parent
                    else:
                        b = nodes[b].parent
                host = self.head_word[a if a and b else top[left if left else right]]
                if a and b and has_gap(&nodes[a]):
                    for i in range(min(host, word), max(host, word)):
                        at = self.words[i].node
                        if top[at] == top[a] and not lowest[a] <= place[at] <= place[a]:
                            host = self.head_word[left]
                            break
                for i in waiting:
                    self.words[i].head, self.words[i].level = host, FLOATING
                waiting.clear()
            left = right

    cdef int repair_heads(self) except? -1:
        """Attach words with an impossible head, and one word of each cycle, to the root."""
        cdef int count = self.words.size(), word, looped, repairs = 0
        cdef vector[int] heads = vector[int](count, 0), seen = vector[int](count, 0)
        for word in range(1, count):
            if not 0 <= self.words[word].head < count:
                self.words[word].head = 0
                repairs += 1
            heads[word] = self.words[word].head
        for word in range(1, count):
            looped = find_cycle(heads, seen, word)
            if looped:
                self.words[looped].head = heads[looped] = 0
                repairs += 1
        return repairs

    cdef int build(self, Tree tree) except? -1:
        """Add the words and phrases to an empty tree; return how many levels were impossible.

        A level above the head's spine means its highest phrase; beneath a head without a spine,
        a word joins the phrase that the head joins.
        """
        cdef int count = self.words.size(), word, i, at, parent, repairs = 0
        cdef SpineWord* link
        cdef SpineWord* head
        cdef vector[int] path
        tree._nodes.reserve(count + self.steps.size() + 8)
        fill(self.head_child, count + self.steps.size(), -1)
        for word in range(1, count):
            link = &self.words[word]
            link.node = at = tree.add(WORD, -1)
            for i in range(link.start, link.start + link.size):
                self.steps[i].node = parent = tree.add(PHRASE, -1)
                tree._nodes[parent].category = self.steps[i].category
                tree._nodes[at].parent = parent
                tree._nodes[at].function = self.steps[i].edge
                self.head_child[parent] = at
                at = parent
            tree._nodes[at].function = link.function
        for word in range(1, count):
            at = word
            parent = tree._nodes[self.top(at)].parent
            while parent < 0:
                path.push_back(at)
                link = &self.words[at]
                head = &self.words[link.head]
                if not link.head or link.level == FLOATING:
                    parent = 0
                    break
                repairs += link.level >= head.size
                if head.size:
                    parent = self.steps[head.start + min(link.level, head.size - 1)].node
                else:
                    at = link.head
                    parent = tree._nodes[head.node].parent
            for at in path:
                tree._nodes[self.top(at)].parent = parent
            path.clear()
        return repairs
