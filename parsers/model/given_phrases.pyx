"""Work out what the phrases of a partial tree say about the arcs that encode the whole tree."""

cimport cython
from libcpp.vector cimport vector

from treeconv.heads.finder cimport HeadRules
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree
from treeconv.trees.punctuation cimport is_punctuation
from treeconv.trees.transforms cimport without

from treeconv.parsers.model.grafting import Graft
from treeconv.parsers.systems.constraints import Constraints
from treeconv.trees.confidences import forget_confidences
from treeconv.trees.unfinished import without_marks


cdef Tree with_open_root(Tree tree):
    """Return the tree with a mark on its root in place of a bare `?` above all its words."""
    cdef int top = tree._nodes[0].child, at
    while top >= 0 and tree._nodes[top].words < tree._nodes[0].words:
        top = tree._nodes[top].sibling
    if top < 0 or tree._nodes[top].kind != PHRASE or not tree._nodes[top].category.equals("?"):
        return tree
    cdef vector[char] dropped = vector[char](tree._nodes.size(), False)
    category, tree, dropped[top] = tree.root.category, tree.copy(), True
    for at in range(1, tree._nodes.size()):
        if tree._nodes[at].parent == top:
            tree._nodes[at].parent = 0
    tree = without(tree, dropped)
    tree._set(0, category.removesuffix("?") + "?")
    return tree


@cython.final
cdef class GivenPhrases:
    """A partial tree, as `tree` without its marks.

    With `opens_root`, the root is also unfinished if a word other than punctuation hangs from it.
    """

    cdef readonly Tree tree
    cdef set unfinished
    cdef vector[int] head_child, words  # by entry; and the entry of each word

    def __init__(self, Tree partial not None, HeadRules rules not None, bint opens_root):
        cdef int at
        self.tree, self.unfinished = without_marks(with_open_root(partial))
        forget_confidences(self.tree)
        rules.find(self.tree, self.head_child)
        for at in self.tree._leaves:
            if self.tree._nodes[at].kind == WORD:
                self.words.push_back(at)
                if opens_root and not self.tree._nodes[at].parent and not self.is_mark(at):
                    self.unfinished.add(0)

    cdef bint is_mark(self, int at) except -1:
        return is_punctuation(self.tree._nodes[at].category, self.tree._nodes[at].word)

    def has_phrases(self):
        cdef int at
        for at in self.tree._order:
            if at and self.tree._nodes[at].kind == PHRASE and self.tree._nodes[at].words:
                return True
        return False

    def given_entries(self):
        """Return the entries of the nodes that have a category, which `completed` keeps."""
        cdef int at
        return {at for at in self.tree._order if self.tree._nodes[at].category.size}

    def constraints(self):
        """Return the Constraints: the phrases, and the arcs that follow from the finished ones."""
        cdef const NodeData* nodes = self.tree._nodes.data()
        cdef int at, parent, word
        cdef vector[int] head_word = vector[int](self.tree._nodes.size(), 0)
        heads = [None] * self.words.size()
        for word in range(1, self.words.size() + 1):
            head_word[self.words[word - 1]] = word
        for at in self.tree._order:
            if at and self.head_child[at] >= 0 and at not in self.unfinished:
                head_word[at] = head_word[self.head_child[at]]
        numbers, phrases = {0: 0}, [(0, None, False)]
        for at in reversed([at for at in self.tree._order][:-1]):
            parent = nodes[at].parent
            if nodes[at].kind == PHRASE and nodes[at].words:
                numbers[at] = len(phrases)
                phrases.append((numbers[parent], head_word[at] or None, at not in self.unfinished))
            if head_word[at] and head_word[parent] and head_word[at] != head_word[parent]:
                heads[head_word[at] - 1] = head_word[parent]
        words = []
        for at in self.words:
            parent = nodes[at].parent
            is_loose = not parent and self.is_mark(at)
            while nodes[at].parent and (
                nodes[at].parent in self.unfinished or self.head_child[nodes[at].parent] == at
            ):
                at = nodes[at].parent
            words.append((None if is_loose else numbers[parent], numbers.get(at)))
        constraints = Constraints(heads, [None] * len(heads), {})
        constraints.set_phrases(phrases, words)
        return constraints

    def open_spines(self):
        """Return, by word from 1, whether its spine in `tree` ends within an unfinished phrase."""
        cdef const NodeData* nodes = self.tree._nodes.data()
        cdef int at
        found = [False]
        for at in self.words:
            while nodes[at].parent and self.head_child[nodes[at].parent] == at:
                at = nodes[at].parent
            found.append(nodes[at].parent in self.unfinished)
        return found

    def completed(self, Tree parse not None):
        """Return a copy of `tree` with those phrases of the parse that fit into it."""
        cdef Tree tree = self.tree.copy()
        Graft(tree, self.unfinished, parse).run()
        tree._is_edited = True  # it may hold more than its format can
        return tree
