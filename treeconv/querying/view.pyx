"""Present phrase structure and dependencies as the one kind of tree that patterns see."""

cimport cython
from libcpp.algorithm cimport sort

from treeconv.formats.brackets.labels cimport join_label, split_label
from treeconv.trees.confidences cimport confidence_field
from treeconv.trees.dependencies cimport Row
from treeconv.trees.escapes cimport PARENS, find_field, escape, unquote
from treeconv.trees.growing cimport fill
from treeconv.trees.leaf_parts cimport label_parts, lemma_of
from treeconv.trees.phrases cimport EMPTY, PHRASE, Secondary
from treeconv.trees.text cimport Pool, otherwise, unless


@cython.final
cdef class View:
    """One sentence as patterns see it. A text that it returns is valid until the next one."""

    cdef int add(self, int node, int parent, int previous, int first, int last) except -1:
        cdef int at = self.view_nodes.size()
        self.view_nodes.push_back(ViewNode(
            node, False, parent, NO_NODE, NO_NODE, previous, at + 1, first, last, first, last,
            NO_NODE,
        ))
        if previous != NO_NODE:
            self.view_nodes[previous].next = at
        elif parent != NO_NODE:
            self.view_nodes[parent].child = at
        return at

    cdef int load_phrases(self, Tree tree) except -1:
        """Load a phrase-structure tree.

        The root is a node unless the tree is in brackets that do not write it.
        """
        cdef const NodeData* nodes = tree._nodes.data()
        cdef int node = 0, parent = NO_NODE, previous = NO_NODE, at, text, top = nodes[0].child
        self.tree, self.arcs, self.is_brackets = tree, None, tree._traits.is_bracketed
        self.view_nodes.clear()
        self.order.clear()
        fill(self.view_node_of, tree._nodes.size(), NO_NODE)
        if top < 0:
            return 0
        top = top if nodes[top].sibling < 0 and "wrapper" in tree._meta else 0
        node = top
        while True:
            at = self.view_node_of[node] = self.add(
                node, parent, previous, nodes[node].first, nodes[node].last
            )
            if nodes[node].child >= 0:
                node, parent, previous = nodes[node].child, at, NO_NODE
                continue
            if nodes[node].kind != PHRASE:
                text = self.add(node, at, NO_NODE, nodes[node].first, nodes[node].last)
                self.view_nodes[text].is_text = True
            while node != top and nodes[node].sibling < 0:
                node = nodes[node].parent
            if node == top:
                return self.close()
            previous = self.view_node_of[node]
            node, parent = nodes[node].sibling, self.view_nodes[previous].parent

    cdef int load_dependencies(self, DependencyTree arcs) except -1:
        """Load a dependency tree.

        Each word is a node beneath its head. One without a head is a root.
        """
        cdef int count = arcs._rows.size(), word, head, top, at, parent, previous
        self.tree, self.arcs, self.is_brackets = None, arcs, False
        self.view_nodes.clear()
        fill(self.view_node_of, count, NO_NODE)
        fill(self.numbers, 2 * count + 1, NO_NODE)
        cdef int* child = self.numbers.data()
        cdef int* sibling = child + count
        for word in range(count - 1, -1, -1):
            head = arcs._rows[word].head - 1
            if 0 <= head < count:
                sibling[word], child[head] = child[head], word
        for top in range(count):
            if 0 < arcs._rows[top].head <= count:
                continue
            word, parent, previous = top, NO_NODE, NO_NODE
            while True:
                at = self.view_node_of[word] = self.add(word, parent, previous, word, word)
                if child[word] != NO_NODE:
                    word, parent, previous = child[word], at, NO_NODE
                    continue
                while word != top and sibling[word] == NO_NODE:
                    word = arcs._rows[word].head - 1
                if word == top:
                    break
                previous = self.view_node_of[word]
                word, parent = sibling[word], self.view_nodes[previous].parent
        if <int>self.view_nodes.size() < count:
            raise arcs._faults()[-1]
        self.order = self.view_node_of
        return self.close()

    cdef int close(self) except -1:
        """Work out where each node's descendants end."""
        cdef ViewNode* view_nodes = self.view_nodes.data()
        cdef ViewNode* parent
        cdef int at
        self.has_positions = False
        for at in range(<int>self.view_nodes.size() - 1, 0, -1):
            if view_nodes[at].parent != NO_NODE:
                parent = &view_nodes[view_nodes[at].parent]
                parent.end = max(parent.end, view_nodes[at].end)
                parent.low = min(parent.low, view_nodes[at].low)
                parent.high = max(parent.high, view_nodes[at].high)
        return 0

    cdef int find_heads(self, HeadRules rules) except -1:
        """Find the head children.

        As in Tregex, a phrase's only child heads it even if it is empty, and a word its tag.
        """
        cdef ViewNode* view_node
        cdef size_t at
        rules.find_with_root(self.tree, self.numbers)
        for at in range(self.view_nodes.size()):
            view_node = &self.view_nodes[at]
            if view_node.child != NO_NODE and self.view_nodes[view_node.child].next == NO_NODE:
                view_node.head = view_node.child
            elif view_node.child != NO_NODE and self.numbers[view_node.node] >= 0:
                view_node.head = self.view_node_of[self.numbers[view_node.node]]
        return 0

    cdef int list_positions(self) except -1:
        cdef size_t at
        if self.has_positions:
            return 0
        self.beginning_at.resize(self.view_nodes.size() + 1)
        self.ending_at.resize(self.view_nodes.size() + 1)
        for at in range(self.view_nodes.size() + 1):
            self.beginning_at[at].clear()
            self.ending_at[at].clear()
        for at in range(self.view_nodes.size()):
            self.beginning_at[self.view_nodes[at].first].push_back(at)
            self.ending_at[self.view_nodes[at].last].push_back(at)
        self.has_positions = True
        return 0

    cdef int find_edges(self) except -1:
        """List the secondary edges.

        In dependencies, those are the arcs in DEPS but the basic one.
        """
        cdef Secondary edge
        cdef Text arcs, arc
        cdef int word, head, count
        self.edges.clear()
        if self.tree is not None:
            for edge in self.tree._secondary:
                word, head = self.view_node_of[edge.child], self.view_node_of[edge.parent]
                if word != NO_NODE and head != NO_NODE:
                    self.edges.push_back(Edge(word, head, edge.function))
            return 0
        count = self.arcs._rows.size()
        for word in range(0 if self.arcs._traits.has_projective_columns else count):
            arcs = self.arcs._rows[word].deps
            while arcs.size:
                arc = arcs.take(c'|')
                head = arc.take(c':').number()
                if 0 < head <= count and head != self.arcs._rows[word].head:
                    self.edges.push_back(
                        Edge(self.view_node_of[word], self.view_node_of[head - 1], arc)
                    )
        return 0

    cdef Text label(self, int at, bint basic) except *:
        """Return a node's label as the file has it. `basic` leaves out functions and indices."""
        cdef const NodeData* node
        cdef Text label
        if self.tree is None:
            return otherwise_text(self.field(at, UPOS), self.field(at, XPOS))
        node = &self.tree._nodes[self.view_nodes[at].node]
        label = node.word if self.view_nodes[at].is_text else node.category
        if not self.is_brackets:
            return label if self.view_nodes[at].node else otherwise(label, "VROOT")
        self.scratch.clear()
        if self.view_nodes[at].is_text:
            pass
        elif basic and node.kind != PHRASE and not label.starts("-"):
            label = label.head(min(label.find(c'-'), label.find(c'=')))
        elif not basic and node.function.size | node.index.size:
            put_whole_label(&self.scratch, <NodeData*>node)
            return self.scratch.text()
        if label.size and not label.above(c')') and (
            label.find(c'(') < label.size or label.find(c')') < label.size
        ):
            escape(&self.scratch, label, PARENS)
            return self.scratch.text()
        return label

    cdef Text other_label(self, int at) except *:
        """Return a second spelling of the label, which a pattern may also match.

        In brackets, that is a word with its parentheses unescaped, and elsewhere the category with
        its function. In dependencies, it is the word's relation.
        """
        if self.tree is None:
            return self.field(at, FUNCTION)
        cdef const NodeData* node = &self.tree._nodes[self.view_nodes[at].node]
        if self.is_brackets and self.view_nodes[at].is_text:
            return node.word
        if self.view_nodes[at].is_text or not node.function.size:
            return node.category if self.is_brackets and not node.index.size else Text()
        self.scratch.clear()
        join_label(&self.scratch, <NodeData*>node)
        return self.scratch.text()

    cdef Text field(self, int at, Field field) except *:
        """Return one field of a node, or the empty text if it has none."""
        cdef const Row* row
        cdef const NodeData* node
        if self.tree is not None:
            node = &self.tree._nodes[self.view_nodes[at].node]
            if field == KIND:
                return Text(
                    "phrase" if node.kind == PHRASE else "empty" if node.kind == EMPTY else "word"
                )
            if field == MISC:
                return confidence_field(node.extra)
            if field == LEMMA:
                return lemma_of(self.tree, self.view_nodes[at].node)
            parts = label_parts(self.tree, self.view_nodes[at].node)
            return (
                parts.category if field == CATEGORY or (field == XPOS and node.kind != PHRASE)
                else parts.function if field == FUNCTION else node.word if field == FORM
                else node.morph if field == MORPH else parts.index if field == INDEX else Text()
            )
        row = &self.arcs._rows[self.view_nodes[at].node]
        if field == CATEGORY:
            field = UPOS if row.xpos.equals("_") else XPOS
        if field == FORM or field == KIND:
            return row.form if field == FORM else Text("word")
        return unless(
            row.label if field == FUNCTION else row.lemma if field == LEMMA
            else row.feats if field == MORPH else row.upos if field == UPOS
            else row.xpos if field == XPOS else row.misc if field == MISC else Text(), "_"
        )

    cdef int count(self, int at, Count count) except -1:
        cdef const ViewNode* view_nodes = self.view_nodes.data()
        cdef const NodeData* node = NULL
        if self.tree is not None:
            node = &self.tree._nodes[view_nodes[at].node]
        cdef int i, gaps = 0, size = node.leaves if node else view_nodes[at].end - at
        if count == WORDS:
            return node.words if node else size
        if view_nodes[at].high - view_nodes[at].low + 1 == size:
            return 0
        self.numbers.clear()
        for i in range(at, view_nodes[at].end):
            if not node or view_nodes[i].child == NO_NODE:
                self.numbers.push_back(view_nodes[i].first)
        sort(self.numbers.begin(), self.numbers.end())
        for i in range(1, self.numbers.size()):
            gaps += self.numbers[i] > self.numbers[i - 1] + 1
        return gaps


cdef inline Text otherwise_text(Text text, Text other) noexcept:
    return text if text.size else other


cdef int put_whole_label(Buffer* out, NodeData* node) except -1:
    """Write a label in the file's own order of functions and indices, unless it has been edited."""
    cdef Pool pool
    cdef NodeData read
    cdef Text spelling
    if node.kind == PHRASE and node.extra.size and find_field(node.extra, "Spelling", &spelling):
        spelling = unquote(&pool, spelling)
        split_label(&pool, spelling, &read)
        if read.category.same(node.category) and read.function.same(node.function):
            if read.index.same(node.index):
                out.put(spelling)
                return 0
    return join_label(out, node)
