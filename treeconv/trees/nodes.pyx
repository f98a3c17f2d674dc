"""A node of a phrase-structure tree, as users see it."""

cimport cython
from libcpp.vector cimport vector

from treeconv.trees.copies cimport guarded
from treeconv.trees.phrases cimport WORD, has_gap
from treeconv.trees.text cimport to_str

from treeconv.errors import TreeconvError, UsageError
from treeconv.trees.escapes import split_fields

EDIT = "use delete, splice_out, reattach or Tree.insert_phrase"


cpdef Node node_view(Tree tree, int at):
    cdef Node node = Node.__new__(Node)
    node.tree = tree
    node.serial = tree._serials[at] if tree._serials.size() else at
    return node


def node_views(Tree tree not None, numbers):
    return guarded([node_view(tree, at) for at in numbers], EDIT)


def _in_order(Tree tree not None, int place):
    return node_view(tree, tree._order.at(place))


cdef object editing():
    from treeconv.trees import editing

    return editing


@cython.final
cdef class Node:
    """One phrase, word or empty element. Absent values are "". It stays valid through edits."""

    def __init__(self):
        raise TypeError("nodes come from a Tree")

    cdef int at(self) except -1:
        if self.tree._places.empty():
            return self.serial
        if self.tree._places[self.serial] < 0:
            raise TreeconvError("this node has been removed from its tree")
        return self.tree._places[self.serial]

    cdef Entry* entry(self) except NULL:
        return &self.tree._nodes[self.at()]

    cdef int of_same_tree(self, other) except -1:
        """The number of the other node."""
        if not isinstance(other, Node):
            raise UsageError(f"expected a Node, not {type(other).__name__}")
        if (<Node>other).tree is not self.tree:
            raise self.tree._error("the node belongs to another tree")
        return (<Node>other).at()

    cdef list leaves_beneath(self):
        """Their positions, in order."""
        cdef Entry* nodes = self.tree._nodes.data()
        cdef int at = self.at()
        cdef vector[int] pending = [at]
        if not has_gap(&nodes[at]):
            return list(range(nodes[at].first, nodes[at].last + 1))
        found = []
        while pending.size():
            at = pending.back()
            pending.pop_back()
            if nodes[at].child < 0:
                found.append(nodes[at].first)
            at = nodes[at].child
            while at >= 0:
                pending.push_back(at)
                at = nodes[at].sibling
        return sorted(found)

    def __eq__(self, other):
        return (
            isinstance(other, Node) and (<Node>other).tree is self.tree
            and (<Node>other).serial == self.serial
        )

    def __hash__(self):
        return self.serial

    def __reduce__(self):
        cdef int place = 0, at = self.at()
        while self.tree._order[place] != at:
            place += 1
        return _in_order, (self.tree, place)

    def __repr__(self):
        if self.is_removed:
            return "<Node, removed>"
        return f"<Node {self.category} {self.word or self.positions}>"

    def __str__(self):
        """Its brackets."""
        return str(self.subtree())

    @property
    def is_removed(self):
        return self.tree._places.size() > 0 and self.tree._places[self.serial] < 0

    @property
    def kind(self):
        """One of "phrase", "word" and "empty"."""
        return ("phrase", "word", "empty")[self.entry().kind]

    @property
    def category(self):
        """A phrase's category, or a word's tag."""
        return to_str(self.entry().category)

    @category.setter
    def category(self, value):
        editing().assign(self.tree, self.at(), category=value)

    @property
    def function(self):
        return to_str(self.entry().function)

    @function.setter
    def function(self, value):
        editing().assign(self.tree, self.at(), function=value)

    @property
    def index(self):
        """Co-index and gap index as the label has them, such as "-1=2"."""
        return to_str(self.entry().index)

    @index.setter
    def index(self, value):
        editing().assign(self.tree, self.at(), index=value)

    @property
    def label(self):
        """Category, function and index together, such as "NP-SBJ-1"."""
        return self.category + f"-{self.function}" * bool(self.function) + self.index

    @label.setter
    def label(self, value):
        editing().relabel(self.tree, self.at(), value)

    @property
    def word(self):
        return to_str(self.entry().word)

    @word.setter
    def word(self, value):
        editing().assign(self.tree, self.at(), word=value)

    @property
    def lemma(self):
        return to_str(self.entry().lemma)

    @lemma.setter
    def lemma(self, value):
        editing().assign(self.tree, self.at(), lemma=value)

    @property
    def morph(self):
        return to_str(self.entry().morph)

    @morph.setter
    def morph(self, value):
        editing().assign(self.tree, self.at(), morph=value)

    @property
    def id(self):
        return to_str(self.entry().id)

    @property
    def parent(self):
        return node_view(self.tree, self.entry().parent) if self.at() else None

    @parent.setter
    def parent(self, parent):
        self.reattach(parent)

    @property
    def children(self):
        """In the order of their first leaves."""
        cdef int child = self.entry().child
        found = []
        while child >= 0:
            found.append(node_view(self.tree, child))
            child = self.tree._nodes[child].sibling
        return guarded(found, EDIT)

    @property
    def ancestors(self):
        """From its parent up to the root."""
        cdef int at = self.at()
        found = []
        while at:
            at = self.tree._nodes[at].parent
            found.append(node_view(self.tree, at))
        return guarded(found, EDIT)

    @property
    def positions(self):
        """Where in `Tree.leaves` the leaves beneath this node are. Empty elements count."""
        return guarded(self.leaves_beneath(), EDIT)

    @property
    def word_positions(self):
        """Where in `Tree.words` its words are."""
        cdef const Entry* nodes = self.tree._nodes.data()
        cdef int position, passed = 0, words = 0
        found = []
        for position in self.leaves_beneath():
            while passed < position:
                words += nodes[self.tree._leaves[passed]].kind == WORD
                passed += 1
            if nodes[self.tree._leaves[position]].kind == WORD:
                found.append(words)
        return guarded(found, EDIT)

    @property
    def words(self):
        """The overt words beneath it, in order."""
        cdef const Entry* leaf
        found = []
        for position in self.leaves_beneath():
            leaf = &self.tree._nodes[self.tree._leaves[position]]
            if leaf.kind == WORD:
                found.append(to_str(leaf.word))
        return guarded(found, "set a leaf's word")

    @property
    def text(self):
        """Its words, with spaces between them."""
        return " ".join(self.words)

    @property
    def is_continuous(self):
        return not has_gap(self.entry())

    @property
    def secondary(self):
        """(function, parent) for each secondary edge that leads up from this node."""
        cdef int at = self.at()
        found = [
            (to_str(edge.function), node_view(self.tree, edge.parent))
            for edge in self.tree._secondary if edge.child == at
        ]
        return guarded(found, "secondary edges can only be stripped")

    @property
    def head(self):
        """The word that heads it by its treebank's head rules; None if it has no overt word."""
        return self.head_by("auto")

    @head.setter
    def head(self, _):
        raise AttributeError(
            "a phrase's head follows from the head rules: use head_by with other rules, or give a "
            "child the function that they look for"
        )

    @property
    def head_child(self):
        """The child that holds its head; None for a leaf, or if it has no overt word."""
        cdef int child = head_children(self.tree, "auto")[self.at()]
        return node_view(self.tree, child) if child >= 0 else None

    def head_by(self, heads):
        """Its head word under other head rules: a built-in set, "induced" or a file."""
        cdef int at = self.at()
        children = head_children(self.tree, heads)
        while children[at] >= 0:
            at = children[at]
        return node_view(self.tree, at) if self.tree._nodes[at].kind == WORD else None

    def walk(self):
        """Itself and all beneath it, each node before its children. The loop may edit the tree."""
        found, pending = [], [self]
        while pending:
            found.append(pending.pop())
            pending += found[-1].children[::-1]
        return (node for node in found if not node.is_removed)

    def subtree(self):
        """A new Tree of this node and all beneath it."""
        return editing().subtree(self.tree, self.at())

    def delete(self, *, notes=None):
        """Remove it with all beneath it, and the phrases that held nothing else."""
        editing().delete(self.tree, self.at(), notes)

    def splice_out(self, *, notes=None):
        """Remove this phrase, and give its children to its parent."""
        editing().splice_out(self.tree, self.at(), notes)

    def reattach(self, parent):
        """Give it another parent. Words keep their order, so phrases may get or lose gaps."""
        editing().reattach(self.tree, self.at(), self.of_same_tree(parent))

    def _repr_svg_(self):
        return self.subtree()._repr_svg_()

    @property
    def _extra(self):
        return split_fields(to_str(self.entry().extra))

    @property
    def _rank(self):
        return self.entry().rank


cdef list head_children(Tree tree, heads):
    """The tree remembers the last ones until it is edited."""
    if tree._heads is None or tree._heads[0] != heads:
        from treeconv.encoding.rule_sets import rules_of

        tree._heads = heads, rules_of(tree, heads).head_children(tree)
    return tree._heads[1]


def inserted_phrase(Tree tree not None, label, children):
    cdef Node root = node_view(tree, 0)
    children = [children] if isinstance(children, Node) else children
    numbers = [root.of_same_tree(child) for child in children]
    return node_view(tree, editing().insert_phrase(tree, label, numbers))
