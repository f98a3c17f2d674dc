"""A node of a phrase-structure tree, as users see it."""

cimport cython
from libcpp.algorithm cimport sort

from treeconv.trees.confidences cimport confidence_in
from treeconv.trees.empties cimport is_empty_element
from treeconv.trees.leaf_parts cimport has_joined_lemmas, has_phrase_label, label_parts, lemma_of
from treeconv.trees.phrases cimport EMPTY, WORD, has_gap
from treeconv.trees.sentence cimport edits
from treeconv.trees.text cimport to_str

from treeconv.errors import TreeconvError
from treeconv.trees.escapes import split_fields

# Other threads can run whenever Python code does, or a container is allocated: see collector.pxd.
# So no method here uses an entry's number or address across either without checking it again.


cdef int serial_of(Tree tree, int at) except -1:
    if not 0 <= at < <int>tree._nodes.size():
        raise TreeconvError("the tree was edited while another thread was using it")
    return tree._serials.at(at) if tree._serials.size() else at


cdef Node with_serial(Tree tree, int serial):
    cdef Node node = Node.__new__(Node)
    node.tree, node.serial = tree, serial
    return node


cpdef Node node_view(Tree tree, int at):
    return with_serial(tree, serial_of(tree, at))


cdef list node_views(Tree tree, const vector[int]& entries):
    cdef vector[int] serials
    cdef size_t i
    for i in range(entries.size()):
        serials.push_back(serial_of(tree, entries[i]))
    return [with_serial(tree, serial) for serial in serials]


def leaves_of(Tree tree not None):
    return node_views(tree, tree._leaves)


def nodes_of(Tree tree not None):
    return node_views(tree, tree._order)


def _in_order(Tree tree not None, int place):
    return node_view(tree, tree._order.at(place))


@cython.final
cdef class Node:
    """One phrase, word or empty element. Absent values are "". It stays valid through edits.

    `tree` is the tree that it belongs to. `label`, `category`, `function`, `index`, `word`,
    `lemma`, `morph` and `parent` can be assigned. Lists such as `children` are copies: changing one
    does not change the tree.

    Example:
        >>> (phrase,) = treeconv.Tree("(NP-SBJ (DT the) (NN dog))").root.children
        >>> phrase.function = "OBJ"
        >>> phrase.label, phrase.head.word
        ('NP-OBJ', 'dog')
    """

    def __init__(self):
        raise TypeError("nodes come from a Tree")

    cdef int at(self) except -1:
        """Return the number of the node's entry in its tree."""
        if self.is_removed:
            raise TreeconvError("this node has been removed from its tree")
        return self.tree._places[self.serial] if self.tree._places.size() else self.serial

    cdef NodeData* entry(self) except NULL:
        cdef int at = self.at()
        return &self.tree._nodes.at(at)

    cdef int list_leaves(self, vector[int]& positions) except -1:
        """Fill in the positions of the leaves beneath the node, in order."""
        cdef int at = self.at()
        cdef NodeData* nodes = self.tree._nodes.data()
        cdef vector[int] pending
        if not has_gap(&nodes[at]):
            for at in range(nodes[at].first, nodes[at].last + 1):
                positions.push_back(at)
            return 0
        pending.push_back(at)
        while pending.size():
            at = pending.back()
            pending.pop_back()
            if nodes[at].child < 0:
                positions.push_back(nodes[at].first)
            at = nodes[at].child
            while at >= 0:
                pending.push_back(at)
                at = nodes[at].sibling
        sort(positions.begin(), positions.end())
        return 0

    def __eq__(self, other):
        return (
            isinstance(other, Node) and (<Node>other).tree is self.tree
            and (<Node>other).serial == self.serial
        )

    def __hash__(self):
        return (<size_t><void*>self.tree >> 4) * 1000003 + self.serial & 0x7FFFFFFF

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
        """Return the node and all beneath it in brackets."""
        return str(self.subtree())

    @property
    def is_removed(self):
        """Whether an edit has removed the node from its tree."""
        if self.tree is None:
            return True
        return self.tree._places.size() > 0 and self.tree._places.at(self.serial) < 0

    @property
    def kind(self):
        """One of "phrase", "word" and "empty"."""
        return ("phrase", "word", "empty")[self.entry().kind]

    @property
    def category(self):
        """A phrase's category, or a word's tag."""
        return to_str(label_parts(self.tree, self.at()).category)

    @category.setter
    def category(self, value):
        edits("node_editing").assign(self, category=value)

    @property
    def function(self):
        """The grammatical function or edge label, such as "SBJ" or "HD"."""
        return to_str(label_parts(self.tree, self.at()).function)

    @function.setter
    def function(self, value):
        edits("node_editing").assign(self, function=value)

    @property
    def index(self):
        """Co-index and gap index as the label has them, such as "-1=2"."""
        return to_str(label_parts(self.tree, self.at()).index)

    @index.setter
    def index(self, value):
        edits("node_editing").assign(self, index=value)

    @property
    def label(self):
        """Category, function and index together, such as "NP-SBJ-1"."""
        function = self.function
        return f"{self.category}{'-' if function else ''}{function}{self.index}"

    @label.setter
    def label(self, value):
        edits("node_editing").relabel(self, value)

    @property
    def word(self):
        """The word of a leaf. A phrase has ""."""
        return to_str(self.entry().word)

    @word.setter
    def word(self, value):
        edits("node_editing").assign(self, word=value)

    @property
    def lemma(self):
        """The lemma, where the treebank has one."""
        return to_str(lemma_of(self.tree, self.at()))

    @lemma.setter
    def lemma(self, value):
        edits("node_editing").assign(self, lemma=value)

    @property
    def morph(self):
        """The morphological features, as the treebank writes them."""
        return to_str(self.entry().morph)

    @morph.setter
    def morph(self, value):
        edits("node_editing").assign(self, morph=value)

    @property
    def id(self):
        """The node's id in an export or XML file."""
        return to_str(self.entry().id)

    @property
    def parent(self):
        """The parent node, or None for the root. Assigning one is the same as `reattach`."""
        return node_view(self.tree, self.entry().parent) if self.at() else None

    @parent.setter
    def parent(self, parent):
        self.reattach(parent)

    @property
    def children(self):
        """The child nodes, in the order of their first leaves."""
        cdef int child = self.entry().child
        cdef vector[int] children
        while child >= 0:
            children.push_back(child)
            child = self.tree._nodes[child].sibling
        return node_views(self.tree, children)

    @property
    def ancestors(self):
        """The nodes above this one, from its parent up to the root."""
        cdef int at = self.at()
        cdef vector[int] ancestors
        while at:
            at = self.tree._nodes[at].parent
            ancestors.push_back(at)
        return node_views(self.tree, ancestors)

    @property
    def positions(self):
        """The positions in `Tree.leaves` of the leaves beneath this node, empty
        elements included.
        """
        cdef vector[int] positions
        self.list_leaves(positions)
        return positions

    @property
    def word_positions(self):
        """The positions in `Tree.words` of the words beneath this node."""
        cdef vector[int] positions, word_positions
        cdef int position
        self.list_leaves(positions)
        for position in positions:
            if self.tree._nodes[self.tree._leaves[position]].kind == WORD:
                word_positions.push_back(self.tree.words_before(position))
        return word_positions

    @property
    def words(self):
        """The overt words beneath it, in order."""
        cdef vector[int] positions
        cdef vector[Text] words
        cdef const NodeData* leaf
        self.list_leaves(positions)
        for position in positions:
            leaf = &self.tree._nodes[self.tree._leaves[position]]
            if leaf.kind == WORD:
                words.push_back(leaf.word)
        return [to_str(word) for word in words]

    @property
    def text(self):
        """Its words, with spaces between them."""
        return " ".join(self.words)

    @property
    def is_continuous(self):
        """Whether the leaves beneath this node have no gap between them."""
        return not has_gap(self.entry())

    @property
    def secondary(self):
        """A pair (function, parent) for each secondary edge that leads up from this node."""
        cdef int at = self.at()
        cdef vector[int] parents
        cdef vector[Text] functions
        for edge in self.tree._secondary:
            if edge.child == at:
                parents.push_back(edge.parent)
                functions.push_back(edge.function)
        nodes = node_views(self.tree, parents)
        return [(to_str(functions[i]), nodes[i]) for i in range(functions.size())]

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
        child = head_children(self, "auto")[self.at()]
        return node_view(self.tree, child) if child >= 0 else None

    def head_by(self, heads):
        """Return the head word under other head rules, or None if the node has no overt word.

        `heads` is the name of a built-in set, "induced", or the path of a rule file.
        """
        children = head_children(self, heads)
        at = self.at()
        while children[at] >= 0:
            at = children[at]
        head = node_view(self.tree, at)
        return head if head.entry().kind == WORD else None

    def walk(self):
        """Yield this node and all beneath it, each before its children.

        The loop may edit the tree.
        """
        found, pending = [], [self]
        while pending:
            found.append(pending.pop())
            pending += found[-1].children[::-1]
        return (node for node in found if not node.is_removed)

    def subtree(self):
        """Return a new Tree of this node and all beneath it."""
        from treeconv.trees.editing import subtree

        return subtree(self)

    def delete(self, *, notes=None):
        """Remove this node with all beneath it, and the phrases that held nothing else.

        `notes` receives the counts of indices and secondary edges that went with it. Deleting a
        tree's last leaves raises SentenceError.
        """
        edits("node_editing").delete(self, notes)

    def splice_out(self, *, notes=None):
        """Remove this phrase, and give its children to its parent.

        `notes` receives the counts of indices and secondary edges that went with it. A leaf or the
        root raises SentenceError.
        """
        edits("node_editing").splice_out(self, notes)

    def reattach(self, parent):
        """Make the phrase `parent` this node's parent.

        Words keep their order, so phrases may get or lose gaps. SentenceError is raised if the node
        would go beneath itself, or leave a phrase without children.
        """
        edits("node_editing").reattach(self, parent)

    def insert(self, index, new, *, notes=None):
        """Make a copy of `new` this phrase's child at `index`, and return it.

        `new` is a string in brackets, or a Node or Tree from anywhere. The index counts as in
        `list.insert`. `notes` receives the counts of indices that had to change.
        """
        return edits("node_insertion").insert(self, index, new, notes)

    def insert_before(self, new, *, notes=None):
        """Make a copy of `new` the sister before this node, and return it. See `insert`."""
        return edits("node_insertion").insert_beside(self, new, False, notes)

    def insert_after(self, new, *, notes=None):
        """Make a copy of `new` the sister after this node, and return it. See `insert`."""
        return edits("node_insertion").insert_beside(self, new, True, notes)

    def replace(self, new, *, notes=None):
        """Put a copy of `new` in the place of this node and all beneath it, and return it.

        In export and XML, a new node without a function takes over this node's.
        """
        return edits("node_insertion").replace(self, new, notes)

    def move_to(self, parent, index=None):
        """Make this node the child of `parent` at `index`, or the last one. Its words move too.

        SentenceError is raised if the node would go beneath itself, or leave a phrase without
        children.
        """
        edits("node_insertion").move_to(self, parent, index)

    def move_before(self, sister):
        """Make this node the sister before another node. See `move_to`."""
        edits("node_insertion").move_beside(self, sister, False)

    def move_after(self, sister):
        """Make this node the sister after another node. See `move_to`."""
        edits("node_insertion").move_beside(self, sister, True)

    def split(self, *words):
        """Split this word into sisters with these `words`, and return them.

        This node becomes the first. The others get its tag and function.
        """
        return edits("node_insertion").split(self, words)

    def join(self, following, word=None, *, notes=None):
        """Join the next word to this one, which keeps its place and its tag.

        The new `word` is by default the two without a space. The other is removed as by `delete`.
        """
        edits("node_insertion").join(self, following, word, notes)

    def coindex(self, *others, notes=None):
        """Give other nodes this node's index, or a new one if it has none. Return the number.

        An empty element gets it on its word, as in `*T*-1`, and any other node on its label.
        """
        return edits("node_links").coindex(self, others, notes)

    def add_secondary(self, function, parent):
        """Add a secondary edge with this `function` from this node up to `parent`."""
        edits("node_links").add_secondary(self, function, parent)

    def remove_secondary(self, function, parent):
        """Remove one of the edges in `secondary`. SentenceError is raised if there is none."""
        edits("node_links").remove_secondary(self, function, parent)

    @property
    def confidence(self):
        """The probability that it is right, if it was parsed with `arc_confidence`; else None."""
        return confidence_in(self.entry().extra)

    def _repr_svg_(self):
        return self.subtree()._repr_svg_()

    @property
    def _extra(self):
        return split_fields(to_str(self.entry().extra))

    @property
    def _rank(self):
        return self.entry().rank

    @property
    def _entry(self):
        """The node's index in the tree's array, by which compiled code names it.

        Edits change it.
        """
        return self.at()

    @property
    def _parent_entry(self):
        return self.entry().parent

    @property
    def _is_bare_trace(self):
        return has_phrase_label(self.tree, self.at())

    @property
    def _is_metadata(self):
        """Whether it is a leaf such as `(ID …)`, which is no part of the sentence."""
        return self.entry().kind == EMPTY and not is_empty_element(self.tree, self.at())

    @property
    def _has_joined_lemma(self):
        """Whether its tree writes words as `word-lemma`, and it is such a word."""
        cdef NodeData* node = self.entry()
        return node.kind == WORD and not node.lemma.size and has_joined_lemmas(self.tree)

    def _stored(self, str name):
        """Return a value as the tree stores it: see leaf_parts.pxd."""
        return to_str(stored_field(self.entry(), name)[0])


cdef Text* stored_field(NodeData* node, str name) except NULL:
    return (
        &node.category if name == "category" else &node.function if name == "function"
        else &node.word if name == "word" else &node.lemma if name == "lemma"
        else &node.morph if name == "morph" else &node.id if name == "id" else &node.index
    )


cdef list head_children(Node node, heads):
    """Return the head child of each entry. The tree remembers them until it is edited."""
    node.at()
    known = node.tree._heads
    if known is None or known[0] != heads:
        from treeconv.encoding.rule_sets import rules_of

        copy = node.tree.copy()  # choosing the rules lets other threads run
        known = node.tree._heads = heads, rules_of(copy, heads).head_children(copy)
    return known[1]
