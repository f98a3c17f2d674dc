"""Read TIGER-XML.

What the tree has no field for goes into `extra` and `_meta` under these keys, each prefixed by
the element it belongs to where that is not the node or sentence itself (`edge`, `graph`, ...):
`@name` for an attribute, `Lacks` for the usual attributes that were missing, and `Inner` for
other markup. `uses@xmlns:x` keeps a namespace that is declared outside the sentence.
"""

from libc.stdint cimport uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.formats.common.base cimport note_phrase_order
from treeconv.formats.common.xml_cursor cimport Item, next_attribute, next_item, whole_item
from treeconv.trees.escapes cimport NOT_IN_XML, unescape
from treeconv.trees.growing cimport entry
from treeconv.trees.phrases cimport PHRASE, WORD, NodeData, Tree, first_top, leaf_kind
from treeconv.trees.text cimport Text, to_bytes, to_str, unless, view

from treeconv.formats.common.xml_checking import CheckingReader
from treeconv.formats.common.xml_frame import check_size
from treeconv.trees.escapes import join_fields


class TigerReader(CheckingReader):
    """Reads a tree from each <s> element."""

    element = b"s"

    def __init__(self, source, format):
        super().__init__(source, format)
        self._sentences = self.elements()

    def read(self):
        text, _ = next(self._sentences, (None, 0))
        if text is None:
            return None
        cdef Tree tree = Tree.__new__(Tree)
        self.begin_element(tree)
        check_size(tree, text, b"<t ", b"<nt ")
        TreeBuilder(tree, self.checked(tree, text)).sentence()
        return tree


cdef struct Edge:
    int node
    int rank  # 0 for a secondary edge
    Text target
    Text function
    const char* place


cdef class TreeBuilder:
    """Makes the tree of the <s> element in a well-formed document."""

    cdef Tree tree
    cdef Text document, rest, root
    cdef unordered_map[uint64_t, int] ids
    cdef vector[Edge] edges
    cdef vector[int] phrases
    cdef dict extras, edge_extras

    def __init__(self, Tree tree, bytes document):
        self.tree = tree
        self.document = self.rest = tree._pool.keep(Text(document, len(document)))
        self.extras, self.edge_extras = {}, {}

    cdef object fault(self, str cause, const char* place):
        above = to_bytes(self.document.head(place - self.document.data))
        return self.tree._error(cause, self.tree.line + above.count(b"\n"))

    cdef Text keep_attributes(self, dict extra, str prefix, Item* item, const char* known) except *:
        """Keep all but the attribute `known`, whose value is returned."""
        cdef Text name, value, found
        while next_attribute(&item.attributes, &self.tree._pool, &name, &value):
            if name.equals(known):
                found = value
            else:
                extra[f"{prefix}@{to_str(name)}"] = to_str(value)
        return found

    cdef keep_markup(self, dict extra, str key, Item* item):
        extra[key] = extra.get(key, "") + to_str(whole_item(&self.rest, item))

    def sentence(self):
        cdef dict meta = self.tree._meta
        cdef Item element, item
        cdef bint has_graph = False
        next_item(&self.rest, &element)
        next_item(&self.rest, &element)
        self.tree._id = to_str(self.keep_attributes(meta, "", &element, "id")) or None
        while element.has_content and next_item(&self.rest, &item):
            if item.name.equals("graph") and not has_graph:
                has_graph = True
                self.graph(&item)
            else:
                self.keep_markup(meta, "Inner" if has_graph else "Above", &item)
        if not has_graph:
            if "Above" in meta:
                raise self.fault("the sentence has no <graph>", element.source.data)
            meta["Lacks"] = "graph"
        self.connect()

    cdef graph(self, Item* graph):
        cdef dict meta = self.tree._meta
        cdef Item part, item
        cdef bint terminals
        self.root = self.keep_attributes(meta, "graph", graph, "root")
        while graph.has_content and next_item(&self.rest, &part):
            terminals = part.name.equals("terminals")
            if not (terminals or part.name.equals("nonterminals")):
                self.keep_markup(meta, "graphInner", &part)
                continue
            section = to_str(part.name)
            self.keep_attributes(meta, section, &part, "")
            while part.has_content and next_item(&self.rest, &item):
                if terminals and item.name.equals("t"):
                    self.tree._leaves.push_back(self.node(&item, self.tree.add(WORD, -1)))
                elif not terminals and item.name.equals("nt"):
                    at = 0 if self.is_root(item.attributes) else self.tree.add(PHRASE, -1)
                    self.phrases.push_back(self.node(&item, at))
                else:
                    self.keep_markup(meta, section + "Inner", &item)

    cdef bint is_root(self, Text attributes) except? -1:
        cdef Text name, value
        cdef int signs = 0
        while next_attribute(&attributes, &self.tree._pool, &name, &value):
            if name.equals("id") and not value.same(self.root):
                return False
            signs += name.equals("cat") and (
                value.equals("VROOT") or value.equals("ROOT") or value.equals("TOP")
            )
        return signs > 0 and not self.tree._nodes[0].id.size

    cdef int node(self, Item* element, int at) except -1:
        """Fill the node `at` from a <t> or <nt> element, and collect its edges."""
        cdef NodeData* node = &self.tree._nodes[at]
        cdef bint terminal = node.kind != PHRASE
        cdef int seen = 0, rank = 0, usual
        cdef Text* field
        cdef Text name, value
        cdef Item item
        while next_attribute(&element.attributes, &self.tree._pool, &name, &value):
            usual = (
                1 if name.equals("pos") and terminal or name.equals("cat") and not terminal
                else 0 if not terminal
                else 2 if name.equals("lemma") else 4 if name.equals("morph") else 0
            )
            seen |= usual
            if name.equals("id"):
                node.id = value
            elif terminal and name.equals("word"):
                node.word = unescape(&self.tree._pool, value, NOT_IN_XML)
                seen |= 8
            elif usual and value.size:
                field = &node.category if usual == 1 else &node.lemma if usual == 2 else &node.morph
                field[0] = unescape(&self.tree._pool, unless(value, "--"), NOT_IN_XML)
            else:
                self.extras.setdefault(at, {})["@" + to_str(name)] = to_str(value)
        if terminal and not seen & 8:
            raise self.fault("a terminal has no word attribute", element.source.data)
        if seen != (15 if terminal else 1):
            names = ((2, "lemma"), (1, "pos"), (4, "morph")) if terminal else ((1, "cat"),)
            lacking = [attribute for bit, attribute in names if not seen & bit]
            self.extras.setdefault(at, {})["Lacks"] = ",".join(lacking)
        if not node.id.size:
            raise self.fault("a node has no id", element.source.data)
        if self.ids.count(node.id.hash()):
            raise self.fault(f"two nodes have the id {to_str(node.id)!r}", element.source.data)
        entry(self.ids, node.id.hash())[0] = at
        if terminal:
            node.kind = leaf_kind(node.category)
        while element.has_content and next_item(&self.rest, &item):
            if item.name.equals("secedge"):
                self.edge(&item, at, 0)
            elif not item.name.equals("edge"):
                self.keep_markup(self.extras.setdefault(at, {}), "Inner", &item)
            elif terminal:
                raise self.fault("a terminal cannot have an <edge>", item.source.data)
            else:
                rank += 1
                self.edge(&item, at, rank)
        return at

    cdef int edge(self, Item* element, int at, int rank) except -1:
        cdef Edge edge = Edge(at, rank, Text(), Text(), element.source.data)
        cdef size_t number = self.edges.size()
        cdef bint labelled = False
        cdef Text name, value
        cdef Item item
        while next_attribute(&element.attributes, &self.tree._pool, &name, &value):
            labelled |= name.equals("label")
            if name.equals("idref"):
                edge.target = value
            elif name.equals("label") and value.size:
                edge.function = unescape(&self.tree._pool, unless(value, "--"), NOT_IN_XML)
            else:
                self.edge_extras.setdefault(number, {})["edge@" + to_str(name)] = to_str(value)
        if not labelled:
            self.edge_extras.setdefault(number, {})["edgeLacks"] = "label"
        while element.has_content and next_item(&self.rest, &item):
            self.keep_markup(self.edge_extras.setdefault(number, {}), "edgeInner", &item)
        self.edges.push_back(edge)
        return 0

    cdef connect(self):
        """Resolve the edges' references, and finish the tree."""
        cdef Tree tree = self.tree
        cdef Edge edge
        cdef size_t number
        cdef int at
        for number in range(self.edges.size()):
            edge = self.edges[number]
            if not self.ids.count(edge.target.hash()):
                cause = f"an edge leads to {to_str(edge.target)!r}, which does not exist"
                raise self.fault(cause, edge.place)
            at = self.ids[edge.target.hash()]
            extra = self.edge_extras.get(number) if self.edge_extras else None
            if not edge.rank:
                fields = join_fields(extra or {})
                tree.add_secondary(edge.node, at, edge.function, tree._pool.keep(view(fields)))
                continue
            if tree._nodes[at].parent >= 0 or not at:
                cause = "has two parents" if at else "is the root, but has a parent"
                raise self.fault(f"the node {to_str(edge.target)!r} {cause}", edge.place)
            tree._nodes[at].parent, tree._nodes[at].rank = edge.node, edge.rank
            tree._nodes[at].function = edge.function
            if extra:
                self.extras.setdefault(at, {}).update(extra)
        for at in range(1, tree._nodes.size()):
            if tree._nodes[at].parent < 0:
                tree._nodes[at].parent = 0
                if tree._nodes[0].id.size:
                    self.extras.setdefault(at, {})["Loose"] = ""
        for at, extra in self.extras.items():
            fields = join_fields(extra)
            tree._nodes[at].extra = tree._pool.keep(view(fields))
        note_phrase_order(tree, self.phrases)
        tree.finish()
        self.forget_plain_ranks()
        if not tree._nodes[0].id.size and not self.root.same(tree._nodes[first_top(tree)].id):
            tree._meta["root"] = to_str(self.root)

    cdef void forget_plain_ranks(self) noexcept:
        """Clear the ranks, except where a file lists edges in another order than the sentence's."""
        cdef NodeData* nodes = self.tree._nodes.data()
        cdef int at, child, rank
        for at in self.tree._order:
            child, rank = nodes[at].child, 1
            while child >= 0 and nodes[child].rank == rank:
                child, rank = nodes[child].sibling, rank + 1
            child = nodes[at].child if child < 0 else -1
            while child >= 0:
                nodes[child].rank = 0
                child = nodes[child].sibling
