"""Add a parse's phrases to a partial tree, wherever that is unfinished and they cross nothing."""

cimport cython
from libcpp.vector cimport vector

from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree
from treeconv.trees.text cimport Text


cdef list words_by_node(Tree tree):
    """Return the words beneath each entry, as the bits of a number."""
    cdef int at
    words, bit = [0] * tree._nodes.size(), 1
    for at in tree._leaves:
        if tree._nodes[at].kind == WORD:
            words[at], bit = bit, bit << 1
    for at in tree._order:
        if at:
            words[tree._nodes[at].parent] |= words[at]
    return words


cdef inline bint has_category(const NodeData* node) noexcept:
    return node.category.size and not node.category.equals("?")


@cython.final
cdef class Graft:
    """Changes `tree`, whose phrases in the set `unfinished` may get further ones beneath them."""

    cdef Tree tree, parse
    cdef set unfinished
    cdef list words, parse_words
    cdef vector[int] leaves, parse_leaves  # the entries of the words

    def __init__(self, Tree tree not None, set unfinished, Tree parse not None):
        cdef int at
        self.tree, self.unfinished, self.parse = tree, {*unfinished}, parse
        self.words, self.parse_words = words_by_node(tree), words_by_node(parse)
        self.leaves = [at for at in tree._leaves if tree._nodes[at].kind == WORD]
        self.parse_leaves = [at for at in parse._leaves if parse._nodes[at].kind == WORD]
        if self.leaves.size() != self.parse_leaves.size():
            raise ValueError("the trees have different numbers of words")

    def run(self):
        cdef int at
        cdef size_t i
        chains = {}  # the parse's phrases by their words, each from the top down
        for at in reversed([at for at in self.parse._order]):
            if at and self.parse._nodes[at].kind == PHRASE and has_category(&self.parse._nodes[at]):
                chains.setdefault(self.parse_words[at], []).append(at)
        for words, chain in chains.items():
            if words:
                self.add_chain(words, chain)
        for i in range(self.leaves.size()):
            self.complete_word(self.leaves[i], &self.parse._nodes[self.parse_leaves[i]])
        for at in range(1, self.tree._nodes.size()):
            if self.tree._nodes[at].kind == PHRASE and at in self.unfinished:
                if not self.tree._nodes[at].category.size:
                    self.name_after_enclosing(at, chains)
        self.tree.number_new_nodes(False)
        self.tree.link()

    cdef add_chain(self, words, list chain):
        """Add those of the parse's phrases over the same words for which no given one stands."""
        cdef int at = self.tree._nodes[self.leaves[words.bit_length() - 1]].parent, predicted
        given = []  # from the top down
        while at and (self.words[at] == words or self.words[at] & words != words):
            if self.words[at] == words:
                given.insert(0, at)
            at = self.tree._nodes[at].parent
        spare, above, beneath = [*given], [], []
        for predicted in chain:
            for node in spare:
                if self.tree._nodes[node].category.same(self.parse._nodes[predicted].category):
                    spare.remove(node)
                    self.complete_phrase(node, &self.parse._nodes[predicted])
                    break
            else:
                (above if len(spare) == len(given) else beneath).append(predicted)
        for node in spare:  # a given category replaces the parser's
            if above or beneath:
                self.complete_phrase(node, &self.parse._nodes[(beneath or above).pop()])
        for predicted in above:
            at = self.insert(at, words, predicted)
        for predicted in beneath:
            given[-1] = self.insert(given[-1], words, predicted)

    cdef int insert(self, int parent, words, int predicted) except -1:
        """Put a new phrase above some of a node's children and return it, or else the node."""
        cdef int at, new, first = self.tree._leaves.size(), last = -1
        if parent not in self.unfinished:
            return parent
        children = [
            at for at in range(1, self.tree._nodes.size()) if self.tree._nodes[at].parent == parent
        ]
        for at in children:
            if self.words[at] & words:
                if self.words[at] & ~words:
                    return parent
                first = min(first, self.tree._nodes[at].first)
                last = max(last, self.tree._nodes[at].last)
        new = self.tree.add(PHRASE, parent)
        self.tree._nodes[new].first, self.tree._nodes[new].last = first, last
        self.words.append(words)
        self.unfinished.add(new)
        self.complete_phrase(new, &self.parse._nodes[predicted])
        for at in children:  # with the empty elements between them
            if self.words[at] & words or (
                not self.words[at] and first < self.tree._nodes[at].first < last
            ):
                self.tree._nodes[at].parent = new
        return new

    cdef int fill(self, Text* field, Text predicted) except -1:
        if not field.size or field.equals("_"):
            field[0] = self.tree._pool.keep(predicted)

    cdef int complete_phrase(self, int at, const NodeData* predicted) except -1:
        cdef NodeData* node = &self.tree._nodes[at]
        if not node.category.size:
            self.fill(&node.function, predicted.function)
        self.fill(&node.category, predicted.category)
        if node.parent in self.unfinished and not self.tree._traits.is_bracketed:
            self.fill(&node.function, predicted.function)  # which labels the edge to its parent

    cdef int complete_word(self, int at, const NodeData* predicted) except -1:
        cdef NodeData* node = &self.tree._nodes[at]
        if not node.category.same(predicted.category):
            node.category = self.tree._pool.keep(predicted.category)
        self.fill(&node.lemma, predicted.lemma)
        self.fill(&node.morph, predicted.morph)
        if node.parent in self.unfinished:
            self.fill(&node.function, predicted.function)

    cdef name_after_enclosing(self, int at, dict chains):
        """Give a phrase that the parse lacks the category of the lowest one around it there."""
        self.tree._nodes[at].category = Text("X")
        for words, chain in reversed(chains.items()):
            if words & self.words[at] == self.words[at]:
                predicted = self.parse._nodes[<int>chain[-1]].category
                self.tree._nodes[at].category = self.tree._pool.keep(predicted)
                return
