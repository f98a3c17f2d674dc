"""Phrase-structure trees, continuous or not, as flat arrays."""

cimport cython
from libcpp.algorithm cimport stable_sort
from libcpp.utility cimport pair

from treeconv.trees.growing cimport copy_to
from treeconv.trees.sentence cimport MAX_NODES, edits
from treeconv.trees.text cimport to_str, view

from treeconv.errors import SizeError, UsageError
from treeconv.trees.escapes import join_fields, split_fields
from treeconv.trees.sentence import TOO_LARGE

cdef NodeData BLANK
BLANK.child = BLANK.sibling = -1
cdef object NODES = None


cdef object nodes_module():
    """Return the module `nodes`, which builds on this one and so is imported late."""
    global NODES
    if NODES is None:
        from treeconv.trees import nodes

        NODES = nodes
    return NODES


@cython.final
@cython.trashcan(True)  # a copy holds its original, and such a chain may be long
cdef class Tree(Sentence):
    """A phrase-structure tree. `root` is the wrapper above the top phrases.

    `Tree(text)` reads one from a string. `Tree(label, *children)` puts a label above copies of
    trees, nodes or strings in brackets, and `Tree(tag, word)` makes a leaf. Lists such as `words`
    and `nodes` are copies: changing one does not change the tree.

    Example:
        >>> tree = treeconv.Tree("(S (NP (NNS Dogs)) (VP (VBP bark)))")
        >>> tree.words, tree.root.children[0].category
        (['Dogs', 'bark'], 'S')
    """

    def __cinit__(self):
        self._nodes.reserve(64)
        self.add(PHRASE, -1)
        self._nodes[0].last = -1  # as `link` would make it
        self._has_joined_lemmas = NOT_KNOWN
        self._order.push_back(0)

    def __init__(self, text=None, *children):
        cdef Tree read
        if text is not None or children:
            read = edits("building").from_children(text, children) if children else (
                Tree.fromstring(text)
            )
            if self._nodes.size() > 1 or self._origin is not None:
                raise UsageError("this tree has its nodes already; make a new Tree")
            self.derive_from(read)
            self.copy_nodes(read)

    @staticmethod
    def fromstring(text, *, format=None):
        """Return the one tree in `text`, which may be brackets or any other phrase-structure
        format.

        `format` names the format, which is otherwise detected. InputError is raised unless the text
        holds exactly one tree.
        """
        from treeconv.formats.io.strings import sentence_in

        return sentence_in(text, format, Tree)

    cdef int add(self, Kind kind, int parent) except? -1:
        """Append a node. Listing it in `_leaves` is up to the caller."""
        if self._nodes.size() > MAX_NODES:
            raise SizeError(*self._error(TOO_LARGE).args)
        self._nodes.push_back(BLANK)
        cdef NodeData* node = &self._nodes.back()
        node.kind = kind
        node.parent = parent
        return self._nodes.size() - 1

    cdef int add_secondary(self, int child, int parent, Text function, Text extra) except -1:
        cdef Secondary edge
        edge.child, edge.parent, edge.rank = child, parent, 0
        edge.function = function
        edge.extra = extra
        self._secondary.push_back(edge)

    cdef int link(self) except -1:
        """Derive children, spans and order from the parents and `_leaves`."""
        cdef int count = self._nodes.size(), i, at, parent
        cdef NodeData* nodes = self._nodes.data()
        cdef vector[int] last_child = vector[int](count, -1)
        self._words_before.clear()
        self.check_size(self._leaves.size(), count - 1 - self._leaves.size())
        for i in range(count):
            nodes[i].child = nodes[i].sibling = nodes[i].first = nodes[i].last = -1
            nodes[i].leaves = nodes[i].words = 0
        nodes[0].first = 0
        for i in range(<int>self._leaves.size()):
            at = self._leaves[i]
            nodes[at].last = i
            nodes[at].leaves = 1
            nodes[at].words = nodes[at].kind == WORD
            while nodes[at].first < 0:
                nodes[at].first = i
                parent = nodes[at].parent
                if last_child[parent] < 0:
                    nodes[parent].child = at
                else:
                    nodes[last_child[parent]].sibling = at
                last_child[parent] = at
                at = parent
        self._order.clear()
        self._order.reserve(count)
        at = 0
        while True:
            while nodes[at].child >= 0:
                at = nodes[at].child
            while at:
                self._order.push_back(at)
                parent = nodes[at].parent
                nodes[parent].last = max(nodes[parent].last, nodes[at].last)
                nodes[parent].leaves += nodes[at].leaves
                nodes[parent].words += nodes[at].words
                if nodes[at].sibling >= 0:
                    at = nodes[at].sibling
                    break
                at = parent
            if not at:
                break
        self._order.push_back(0)
        if <int>self._order.size() != count:
            raise self._error("the phrases form a cycle")
        return 0

    cdef int finish(self) except -1:
        """Link a tree from a format that gives childless phrases no position.

        Each goes behind the last word of its lowest ancestor that has one, which adds no gap.
        """
        cdef int count = self._nodes.size(), i, at, parent
        cdef vector[char] placed = vector[char](count, 0)
        cdef vector[int] last = vector[int](count, -1)
        cdef vector[pair[int, int]] places
        cdef int listed = self._leaves.size()
        for i in range(listed):
            placed[self._leaves[i]] = True
        for i in range(1, count):
            placed[self._nodes[i].parent] = True
        for i in range(1, count):
            if not placed[i]:
                self._leaves.push_back(i)
        self.link()
        if listed < <int>self._leaves.size():
            for i in range(listed):
                last[self._leaves[i]] = i
            for at in self._order:
                if at:
                    parent = self._nodes[at].parent
                    last[parent] = max(last[parent], last[at])
            for i in range(count - 2, -1, -1):
                at = self._order[i]
                if last[at] < 0:
                    last[at] = last[self._nodes[at].parent]
            for i in range(count - 1):
                at = self._order[i]
                if self._nodes[at].child < 0:
                    places.push_back(pair[int, int](2 * last[at] + (not placed[at]), i))
            stable_sort(places.begin(), places.end())
            for i in range(<int>places.size()):
                self._leaves[i] = self._order[places[i].second]
            self.link()
        return 0

    cpdef Tree copy(self):
        """Return an equal tree, which can be edited apart from this one."""
        cdef Tree tree = Tree.__new__(Tree)
        tree.derive_from(self)
        tree.copy_nodes(self)
        return tree

    cdef int copy_nodes(self, Tree other) except -1:
        self._meta, self._is_edited = dict(other._meta), other._is_edited
        self._has_joined_lemmas = other._has_joined_lemmas
        copy_to(self._nodes, other._nodes)
        copy_to(self._leaves, other._leaves)
        copy_to(self._secondary, other._secondary)
        copy_to(self._order, other._order)
        return 0

    cdef int number_new_nodes(self, bint always) except -1:
        """Give serial numbers to the entries that lack them: `always`, or if others have them."""
        while self._serials.size() < self._nodes.size() and (always or self._serials.size()):
            self._places.push_back(self._serials.size())
            self._serials.push_back(self._places.size() - 1)
        return 0

    cdef int first_gap(self) noexcept:
        """Return a lowest discontinuous phrase, or 0."""
        cdef int at
        for at in self._order:
            if has_gap(&self._nodes[at]):
                return at
        return 0

    cdef int words_before(self, int position) except -1:
        """Return how many overt words stand before the leaf at this position."""
        cdef int at, words = 0
        if self._words_before.size() != self._leaves.size():
            self._words_before.clear()
            for at in self._leaves:
                self._words_before.push_back(words)
                words += self._nodes[at].kind == WORD
        return self._words_before.at(position)

    def __len__(self):
        return self._nodes[0].words

    def __repr__(self):
        return f"<Tree {' '.join(self.words)!r}>"

    def __str__(self):
        from treeconv.formats.brackets.writer import tree_line

        return tree_line(self.copy())  # the writer lets other threads run

    @property
    def root(self):
        """The wrapper node above the top phrases."""
        return nodes_module().node_view(self, 0)

    @property
    def words(self):
        """The overt words."""
        return [to_str(self._nodes[i].word) for i in self._leaves if self._nodes[i].kind == WORD]

    @property
    def tags(self):
        """The tags of the overt words."""
        return [
            to_str(self._nodes[i].category) for i in self._leaves if self._nodes[i].kind == WORD
        ]

    @property
    def leaves(self):
        """Words, empty elements and childless phrases, left to right."""
        return nodes_module().leaves_of(self)

    @property
    def nodes(self):
        """Every node, children before their parents, the root last."""
        return nodes_module().nodes_of(self)

    @property
    def is_continuous(self):
        """Whether no phrase has a gap."""
        return not self.first_gap()

    def walk(self):
        """Yield every node before its children, the root first. The loop may edit the tree."""
        return self.root.walk()

    def insert_phrase(self, label, children):
        """Put a new phrase with this `label` above `children`, and return it.

        The children are one or more sisters, which need not be neighbours. SentenceError is raised
        if they have different parents.
        """
        return edits("node_editing").insert_phrase(self, label, children)

    @staticmethod
    def from_spans(words, tags, phrases):
        """Return the tree of these words and tags, and of phrases given as (label, positions).

        The positions of a phrase's words count from 0, and may have gaps. Of two phrases over the
        same words, the earlier is the higher. TreeconvError is raised if two phrases cross.
        """
        return edits("building").from_spans(words, tags, phrases)

    def reorder(self, order):
        """Put the leaves in a new order, which lists all `leaves` or their positions.

        Each keeps its parent, so phrases may get or lose gaps.
        """
        edits("node_insertion").reorder(self, order)

    def split(self, position, *, notes=None):
        """Return two new trees, of which the second begins with the word at this position.

        A phrase with words on both sides is in both. The second tree's id ends in "-2". `notes`
        receives the counts of the indices and secondary edges that linked the two.
        """
        return edits("building").split(self, position, notes)

    def join(self, other, *, notes=None):
        """Return a new tree with this one's id, and with the top nodes of both beneath its root.

        `notes` receives the counts of renumbered indices, and of dropped ids and comments.
        """
        return edits("building").join(self, other, notes)

    def _check_room_for(self, int words):
        self.check_size(self._leaves.size() + words, 0)

    def _rename(self, id):
        edits("node_editing").rename(self, id)

    # Building, for the readers that are written in Python. Nodes are numbered, the root is 0.

    def _add(self, int parent, str word=None):
        if not 0 <= parent < <int>self._nodes.size():
            raise IndexError(parent)
        cdef int at = self.add(PHRASE if word is None else WORD, parent)
        self._nodes[at].word = self._pool.keep(view(word))
        return at

    def _set(self, int at, str category=None, str function=None, str lemma=None, str morph=None,
             str id=None, dict extra=None, int rank=0):
        cdef NodeData* node = &self._nodes.at(at)
        fields = join_fields(extra or {})
        node.category = self._pool.keep(view(category))
        node.function = self._pool.keep(view(function))
        node.lemma = self._pool.keep(view(lemma))
        node.morph = self._pool.keep(view(morph))
        node.id = self._pool.keep(view(id))
        node.extra = self._pool.keep(view(fields))
        node.rank = rank
        if node.kind != PHRASE:
            node.kind = leaf_kind(node.category)

    def _set_word(self, int at, str word not None):
        self._nodes.at(at).word = self._pool.keep(view(word))

    def _add_secondary(self, int child, int parent, str function, dict extra, int rank):
        fields = join_fields(extra)
        self.add_secondary(
            child, parent, self._pool.keep(view(function)), self._pool.keep(view(fields))
        )
        self._secondary.back().rank = rank

    def _finish(self, list leaves):
        self._leaves = leaves
        self.finish()

    def _secondary_edges(self):
        """Return (child, parent, function, extra, rank) for each secondary edge."""
        cdef vector[Secondary] edges  # a copy, which no other thread can change
        node_view = nodes_module().node_view
        copy_to(edges, self._secondary)
        return [
            (node_view(self, edge.child), node_view(self, edge.parent), to_str(edge.function),
             split_fields(to_str(edge.extra)), edge.rank)
            for edge in edges
        ]

    def _contents(self):
        """Return all that the tree says, in a form that does not depend on how nodes
        are numbered.
        """
        return self.copy().contents()  # no other thread can edit the copy

    cdef list contents(self):
        cdef vector[int] place = vector[int](self._nodes.size())
        cdef NodeData* node
        cdef int i
        for i in range(<int>self._order.size()):
            place[self._order[i]] = i
        contents = [("sentence", self._id, self.format, sorted(self._meta.items()))]
        for i in self._order:
            node = &self._nodes[i]
            contents.append((
                ("phrase", "word", "empty")[node.kind], to_str(node.category), to_str(node.word),
                to_str(node.function), node.first, place[node.parent] if i else None,
                to_str(node.lemma), to_str(node.morph), to_str(node.index), to_str(node.id),
                unordered(node.extra), node.rank,
            ))
        edges = [
            ("secondary", place[edge.child], place[edge.parent], to_str(edge.function),
             unordered(edge.extra), edge.rank)
            for edge in self._secondary
        ]
        return contents + sorted(edges, key=edge_source)


cdef str unordered(Text fields):
    """Return the fields in sorted order, since the order of XML attributes means nothing."""
    return "|".join(sorted(to_str(fields).split("|"))) if fields.size else ""


def edge_source(item):
    return item[1]
