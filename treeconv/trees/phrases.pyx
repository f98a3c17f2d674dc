"""Phrase-structure trees, continuous or not, as flat arrays."""

cimport cython
from libcpp.algorithm cimport stable_sort
from libcpp.utility cimport pair

from treeconv.trees.growing cimport copy_to
from treeconv.trees.text cimport to_str, view

from treeconv.trees.escapes import join_fields, split_fields

cdef Entry BLANK
BLANK.child = BLANK.sibling = -1


@cython.final
cdef class Tree(Sentence):
    """A phrase-structure tree. `root` is the wrapper above the top phrases."""

    def __cinit__(self):
        self._nodes.reserve(64)
        self.add(PHRASE, -1)
        self._order.push_back(0)

    cdef int add(self, Kind kind, int parent) except? -1:
        """Append a node. Listing it in `_leaves` is up to the caller."""
        self._nodes.push_back(BLANK)
        cdef Entry* node = &self._nodes.back()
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
        cdef Entry* nodes = self._nodes.data()
        cdef vector[int] youngest = vector[int](count, -1)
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
                if youngest[parent] < 0:
                    nodes[parent].child = at
                else:
                    nodes[youngest[parent]].sibling = at
                youngest[parent] = at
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

    cdef Tree copy(self):
        cdef Tree tree = Tree.__new__(Tree)
        tree.derive_from(self)
        tree._meta = dict(self._meta)
        copy_to(tree._nodes, self._nodes)
        copy_to(tree._leaves, self._leaves)
        copy_to(tree._secondary, self._secondary)
        copy_to(tree._order, self._order)
        return tree

    cdef int first_gap(self) noexcept:
        """A lowest discontinuous phrase, or 0."""
        cdef int at
        for at in self._order:
            if has_gap(&self._nodes[at]):
                return at
        return 0

    def __len__(self):
        return self._nodes[0].words

    def __repr__(self):
        return f"<Tree {' '.join(self.words)!r}>"

    def __str__(self):
        from treeconv.formats.brackets.writer import tree_line

        return tree_line(self)

    @property
    def root(self):
        return node_view(self, 0)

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
        return [node_view(self, i) for i in self._leaves]

    @property
    def nodes(self):
        """Every node, children before their parents, the root last."""
        return [node_view(self, i) for i in self._order]

    @property
    def is_continuous(self):
        return not self.first_gap()

    # Building, for the readers that are written in Python. Nodes are numbered, the root is 0.

    def _add(self, int parent, str word=None):
        if not 0 <= parent < <int>self._nodes.size():
            raise IndexError(parent)
        cdef int at = self.add(PHRASE if word is None else WORD, parent)
        self._nodes[at].word = self._pool.keep(view(word))
        return at

    def _set(self, int at, str category=None, str function=None, str lemma=None, str morph=None,
             str id=None, dict extra=None, int rank=0):
        cdef Entry* node = &self._nodes.at(at)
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
        """(child, parent, function, extra, rank) for each secondary edge."""
        return [
            (node_view(self, edge.child), node_view(self, edge.parent), to_str(edge.function),
             split_fields(to_str(edge.extra)), edge.rank)
            for edge in self._secondary
        ]

    def _facts(self):
        """All that the tree says, in a form that does not depend on how nodes are numbered."""
        cdef vector[int] place = vector[int](self._nodes.size())
        cdef Entry* node
        cdef int i
        for i in range(<int>self._order.size()):
            place[self._order[i]] = i
        facts = [("sentence", self.id, self.format, sorted(self._meta.items()))]
        for i in self._order:
            node = &self._nodes[i]
            facts.append((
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
        return facts + sorted(edges, key=edge_source)


cdef str unordered(Text fields):
    """The order of XML attributes means nothing."""
    return "|".join(sorted(to_str(fields).split("|"))) if fields.size else ""


def edge_source(fact):
    return fact[1]


cdef Node node_view(Tree tree, int at):
    cdef Node node = Node.__new__(Node)
    node.tree = tree
    node.at = at
    return node


@cython.final
cdef class Node:
    """A read-only view of one phrase, word or empty element. Absent values are ""."""

    cdef Tree tree
    cdef int at

    def __init__(self):
        raise TypeError("nodes come from a Tree")

    def __eq__(self, other):
        return (
            isinstance(other, Node) and (<Node>other).tree is self.tree
            and (<Node>other).at == self.at
        )

    def __hash__(self):
        return self.at

    def __repr__(self):
        return f"<Node {self.category} {self.word or self.positions}>"

    @property
    def kind(self):
        """One of "phrase", "word" and "empty"."""
        return ("phrase", "word", "empty")[self.tree._nodes[self.at].kind]

    @property
    def category(self):
        """A phrase's category, or a word's tag."""
        return to_str(self.tree._nodes[self.at].category)

    @property
    def function(self):
        return to_str(self.tree._nodes[self.at].function)

    @property
    def word(self):
        return to_str(self.tree._nodes[self.at].word)

    @property
    def lemma(self):
        return to_str(self.tree._nodes[self.at].lemma)

    @property
    def morph(self):
        return to_str(self.tree._nodes[self.at].morph)

    @property
    def index(self):
        """Co-index and gap index as the label has them, such as "-1=2"."""
        return to_str(self.tree._nodes[self.at].index)

    @property
    def id(self):
        return to_str(self.tree._nodes[self.at].id)

    @property
    def parent(self):
        return node_view(self.tree, self.tree._nodes[self.at].parent) if self.at else None

    @property
    def children(self):
        """In the order of their first leaves."""
        cdef int child = self.tree._nodes[self.at].child
        found = []
        while child >= 0:
            found.append(node_view(self.tree, child))
            child = self.tree._nodes[child].sibling
        return found

    @property
    def positions(self):
        """Where in `Tree.leaves` the leaves beneath this node are."""
        cdef Entry* nodes = self.tree._nodes.data()
        cdef vector[int] pending = [self.at]
        cdef int at
        if not has_gap(&nodes[self.at]):
            return list(range(nodes[self.at].first, nodes[self.at].last + 1))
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

    @property
    def secondary(self):
        """(function, parent) for each secondary edge that leads up from this node."""
        return [
            (to_str(edge.function), node_view(self.tree, edge.parent))
            for edge in self.tree._secondary if edge.child == self.at
        ]

    @property
    def _extra(self):
        return split_fields(to_str(self.tree._nodes[self.at].extra))

    @property
    def _rank(self):
        return self.tree._nodes[self.at].rank
