"""Describe a source sentence of either kind word by word, for the features of a converter.

Saved models depend on the values that this file computes.
"""

cimport cython
from libc.stdint cimport uint32_t
from libc.string cimport memset
from libcpp.vector cimport vector

from treeconv.encoding.spines cimport FLOATING, Spines, SpineWord
from treeconv.parsers.conversion.head_finder cimport HeadFinder
from treeconv.parsers.core.focus cimport distance
from treeconv.parsers.core.hashing cimport mix, text_key
from treeconv.parsers.core.source_relations cimport SourceRelation, relate
from treeconv.parsers.core.source_tree cimport (
    MAX_LINKS,
    SourceAttributes,
    SourceSteps,
    SourceTree,
    SourceWord,
    TargetWord,
)
from treeconv.parsers.core.state cimport NONE
from treeconv.parsers.core.tokens cimport OF_NO_WORD, OF_ROOT
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.empties cimport Empty, find_empties
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport NodeData, Secondary, Tree
from treeconv.trees.sentence cimport Sentence
from treeconv.trees.text cimport Text

from treeconv.encoding.codec import words_of

cdef enum:
    HIGHEST_LEVEL = 7  # that features tell apart
    LAST_PART = 3


cdef inline uint32_t set_bit(uint32_t value) noexcept:
    """Return a value's bit in a set of them, where some share one."""
    return 1U << (value >> 8) % 32


cdef inline bint has_function(const NodeData* node) noexcept:
    return node.function.size and not (node.function.equals("-") or node.function.equals("--"))


cdef void add_link(SourceWord* words, int word, int parent, uint32_t label) noexcept:
    """Note that `word` also belongs beneath `parent`, by a trace or a secondary edge."""
    cdef int i
    if word <= 0 or parent <= 0 or word == parent:
        return
    for i in range(MAX_LINKS):
        if words[word].linked[i] == NONE:
            words[word].linked[i], words[word].link_labels[i] = parent, label
            break
    if not words[word].attributes.link:
        words[word].attributes.link = label
    if words[parent].steps.antecedent == NONE:
        words[parent].steps.antecedent = word


@cython.final
cdef class SourceBuilder:
    """Makes a SourceTree of each sentence. Only phrase structure needs `heads`."""

    cdef HeadFinder heads
    cdef Spines spines
    cdef SourceWord* words  # of the tree that is being built
    cdef int n
    cdef vector[int] order  # the root, and then each word behind its head
    cdef vector[int] firsts, lasts  # by node: the words at its edges
    cdef vector[uint32_t] opened, closed  # by word: the category that began or ended there last
    cdef vector[int] children
    cdef vector[Empty] empties

    def __init__(self, HeadFinder heads):
        self.heads, self.spines = heads, Spines()

    def build(self, Sentence sentence not None, list ranges=None, DependencyTree columns=None):
        """Return the source tree of a sentence whose heads form a tree.

        `ranges` has, for each target word, the first and the last source word that it stands for,
        counted from 0. Without it, the target has the same words. `columns` are the sentence's
        words as rows, if the caller has them.
        """
        cdef SourceTree tree = SourceTree.__new__(SourceTree)
        cdef bint has_phrases = isinstance(sentence, Tree)
        if has_phrases and self.heads is None:
            raise ValueError("phrase structure needs a head finder")
        tree.sentence = sentence
        tree.columns = (columns or words_of(sentence)) if has_phrases else sentence
        if len(tree.columns) != len(sentence):
            raise ValueError("the columns are those of another sentence")
        self.begin(tree)
        if has_phrases:
            self.read_phrases(sentence)
        else:
            self.read_dependencies(sentence)
        self.describe_neighbours()
        self.align(tree, ranges)
        return tree

    cdef int begin(self, SourceTree tree) except -1:
        """Make room for the words, and give them their tags."""
        cdef int word, i
        cdef const Row* row
        cdef Text tag
        self.n = tree.columns._rows.size()
        tree.words.resize(self.n + 2)
        self.words = tree.words.data() - NONE
        for word in range(NONE, self.n + 1):
            memset(&self.words[word].steps, NONE, sizeof(SourceSteps))
            memset(self.words[word].linked, NONE, MAX_LINKS * sizeof(int))
        for i in range(sizeof(SourceAttributes) // sizeof(uint32_t)):
            (<uint32_t*>&self.words[NONE].attributes)[i] = OF_NO_WORD
            (<uint32_t*>&self.words[0].attributes)[i] = OF_ROOT
        for word in range(1, self.n + 1):
            row = &tree.columns._rows[word - 1]
            tag = row.upos if row.xpos.equals("_") else row.xpos
            self.words[word].attributes.tag = text_key(tag)
            self.words[word].attributes.morph = text_key(row.feats)
            self.words[word].attributes.coarse_tag = text_key(
                tag.head(min(tag.size, 2)) if row.upos.equals("_") else row.upos
            )
            self.words[word].steps.first = self.words[word].steps.last = word
        fill(self.opened, self.n + 1, 0)
        fill(self.closed, self.n + 1, 0)

    cdef void add_span(self, int first, int last, uint32_t category) noexcept:
        """Note a phrase or a subtree. Its edges keep the two highest that begin or end there."""
        self.words[first].attributes.opens = mix(category, self.opened[first])
        self.words[last].attributes.closes = mix(category, self.closed[last])
        self.opened[first] = self.closed[last] = category

    cdef int link_words(self) except -1:
        """Work out `order`, the depths and all steps from the words' heads."""
        cdef SourceWord* words = self.words
        cdef SourceSteps* head
        cdef int word, i = 0
        for word in range(1, self.n + 1):
            head = &words[words[word].steps.head].steps
            if head.rc != NONE:
                words[head.rc].steps.rs, words[word].steps.ls = word, head.rc
            head.lc, head.rc = word if head.lc == NONE else head.lc, word
        self.order.clear()
        self.order.push_back(0)
        while i < <int>self.order.size():
            word = words[self.order[i]].steps.lc
            while word != NONE:
                words[word].depth = words[self.order[i]].depth + 1
                self.order.push_back(word)
                word = words[word].steps.rs
            i += 1
        if i != self.n + 1:
            raise ValueError("the heads of the source form a cycle")
        for i in range(self.n, 0, -1):
            word = self.order[i]
            if words[word].steps.head:
                head = &words[words[word].steps.head].steps
                head.first = min(head.first, words[word].steps.first)
                head.last = max(head.last, words[word].steps.last)

    cdef int read_dependencies(self, DependencyTree sentence) except -1:
        cdef SourceWord* words = self.words
        cdef SourceAttributes* attributes
        cdef const Row* row
        cdef int word, head, i
        for word in range(1, self.n + 1):
            row, attributes = &sentence._rows[word - 1], &words[word].attributes
            if not 0 <= row.head <= self.n:
                raise ValueError("a word of the source has no head")
            words[word].steps.head = row.head
            attributes.function = attributes.label = text_key(row.label)
            attributes.category = text_key(row.label.head(row.label.find(c':')))
            words[word].parent_category = words[row.head].attributes.coarse_tag
            attributes.parent = words[word].parent_category + (word < row.head)
            self.read_enhanced_arcs(row, word)
        self.link_words()
        for i in range(self.n, 0, -1):
            word = self.order[i]
            head, attributes = words[word].steps.head, &words[word].attributes
            attributes.rule = mix(
                attributes.category,
                mix(words[words[word].steps.ls].attributes.category,
                    words[words[word].steps.rs].attributes.category),
            )
            if head:
                words[head].attributes.spine |= set_bit(mix(attributes.category, word < head))
            if words[word].steps.lc != NONE:
                self.add_span(words[word].steps.first, words[word].steps.last, attributes.category)
        for word in range(1, self.n + 1):
            words[word].attributes.sisters = words[words[word].steps.head].attributes.spine

    cdef void read_enhanced_arcs(self, const Row* row, int word) noexcept:
        """Note the arcs in DEPS that the basic tree lacks."""
        cdef Text rest = row.deps, arc
        cdef int head
        while rest.size:
            arc = rest.take(c'|')
            head = arc.take(c':').number()
            if head != row.head and head <= self.n:
                add_link(self.words, word, head, text_key(arc.take(c':')))

    cdef int read_phrases(self, Tree tree) except -1:
        cdef const NodeData* nodes = tree._nodes.data()
        cdef bint has_functions = False
        cdef int word, at, child
        self.heads.find(tree, self.spines.head_child)
        self.spines.follow_heads(tree, self.heads.rules, True)
        fill(self.firsts, tree._nodes.size(), self.n)
        fill(self.lasts, tree._nodes.size(), 0)
        for at in tree._order:
            has_functions |= has_function(&nodes[at])
        for word in range(1, self.n + 1):
            self.read_spine(tree, word, has_functions)
            at = self.spines.words[word].node
            self.firsts[at] = self.lasts[at] = word
        for at in tree._order:
            self.children.clear()
            child = nodes[at].child
            while child >= 0:
                if nodes[child].words:
                    self.children.push_back(child)
                    self.firsts[at] = min(self.firsts[at], self.firsts[child])
                    self.lasts[at] = max(self.lasts[at], self.lasts[child])
                child = nodes[child].sibling
            if self.children.size():
                self.describe_children(tree, at)
                if at:
                    self.add_span(self.firsts[at], self.lasts[at], text_key(nodes[at].category))
        self.link_words()
        self.read_links(tree)

    cdef void read_spine(self, Tree tree, int word, bint has_functions) noexcept:
        """Describe the phrases that a word heads, and the one that the highest of them joins.

        In a sentence without any function, the lack of one says nothing, and so has its own value.
        """
        cdef const NodeData* nodes = tree._nodes.data()
        cdef const SpineWord* link = &self.spines.words[word]
        cdef const NodeData* top = &nodes[self.spines.top(word)]
        cdef SourceWord* out = &self.words[word]
        cdef int i, head_child = self.spines.head_child[top.parent]
        cdef uint32_t category
        out.steps.head, out.level = link.head, link.level
        out.attributes.category = out.attributes.label = text_key(top.category)
        out.attributes.function = has_functions
        if has_function(top):
            out.attributes.function = text_key(top.function)
            out.attributes.label = mix(out.attributes.category, out.attributes.function)
        for i in range(link.start, link.start + link.size):
            category = text_key(self.spines.steps[i].category)
            out.attributes.spine = mix(out.attributes.spine, category)
        if link.level == FLOATING or head_child < 0:
            out.level = self.spines.words[link.head].size
            out.attributes.parent = out.parent_category = OF_ROOT
            return
        out.parent_category = text_key(nodes[top.parent].category)
        out.head_category = text_key(nodes[head_child].category)
        out.attributes.parent = out.parent_category + (word < link.head)
        out.attributes.level = mix(
            min(link.level, <int>HIGHEST_LEVEL), self.spines.words[link.head].size - link.level == 1
        )

    cdef void describe_children(self, Tree tree, int phrase) noexcept:
        """Tell the head word of each of `children` but the phrase's own about its sisters."""
        cdef const NodeData* nodes = tree._nodes.data()
        cdef const int* children = self.children.data()
        cdef int count = self.children.size(), i, word
        cdef uint32_t left, right, sisters = 0, above = text_key(nodes[phrase].category)
        for i in range(count):
            sisters |= set_bit(text_key(nodes[children[i]].category))
        for i in range(count):
            word = self.spines.head_word[children[i]]
            if word and children[i] != self.spines.head_child[phrase]:
                left = text_key(nodes[children[i - 1]].category) if i else 0
                right = text_key(nodes[children[i + 1]].category) if i + 1 < count else 0
                self.words[word].attributes.rule = mix(
                    mix(above, self.words[word].attributes.category), mix(left, right)
                )
                self.words[word].attributes.sisters = mix(above, sisters)

    cdef int read_links(self, Tree tree) except -1:
        """Note the empty elements beneath each word, their antecedents, and the secondary edges."""
        cdef const NodeData* nodes = tree._nodes.data()
        cdef const int* head_word = self.spines.head_word.data()
        cdef Empty empty
        cdef Secondary edge
        cdef uint32_t label
        cdef int at, host
        find_empties(tree, self.empties)
        for empty in self.empties:
            at = empty.leaf
            while nodes[at].parent and not nodes[nodes[at].parent].words:
                at = nodes[at].parent
            label = mix(text_key(empty.kind), text_key(nodes[at].category))
            label = mix(label, text_key(nodes[at].function))
            if host := head_word[nodes[at].parent]:
                self.words[host].attributes.empties += label
            if empty.antecedent >= 0:
                add_link(self.words, head_word[empty.antecedent], host, label)
        for edge in tree._secondary:
            host = head_word[edge.parent]
            add_link(self.words, head_word[edge.child], host, text_key(edge.function))
            if host:
                self.words[host].attributes.empties += text_key(edge.function)

    cdef void describe_neighbours(self) noexcept:
        """Fill in the attributes that mean the same for both kinds of source."""
        cdef SourceWord* words = self.words
        cdef SourceRelation to_next
        cdef int word, head
        for word in range(1, self.n + 1):
            head = words[word].steps.head
            words[word].attributes.distance = distance(head, word)
            if head:
                words[head].attributes.dependents |= set_bit(words[word].attributes.label)
            if word < self.n:
                relate(words, word, word + 1, &to_next)
                words[word].attributes.boundary = mix(to_next.relation, to_next.common)

    cdef int align(self, SourceTree tree, list ranges) except -1:
        cdef int target, word, first, last, count = self.n if ranges is None else len(ranges)
        cdef int place = 0
        cdef TargetWord* aligned
        tree.targets.resize(count + 1)
        for target in range(1, count + 1):
            aligned = &tree.targets[target]
            first = last = target - 1
            if ranges is not None:
                first, last = ranges[target - 1]
            if not 0 <= first <= last < self.n:
                raise ValueError("a target word stands for no source word")
            aligned.source = first + 1
            for word in range(first + 1, last + 2):
                if self.words[word].depth < self.words[aligned.source].depth:
                    aligned.source = word
                if not self.words[word].target:
                    self.words[word].target = target
            aligned.part = last > first
            place = place + 1 if aligned.source == aligned[-1].source else 0
            if place:  # the source word is split: say which piece this is, and which is the last
                aligned[-1].part = 2 + 2 * min(place - 1, <int>LAST_PART)
                aligned.part = 3 + 2 * min(place, <int>LAST_PART)
