"""Either kind of sentence as the one kind of tree that patterns see."""

cimport cython
from libcpp.algorithm cimport sort

from treeconv.formats.brackets.labels cimport join_label, split_label
from treeconv.trees.dependencies cimport Row
from treeconv.trees.escapes cimport PARENS, find_field, spell, unquote
from treeconv.trees.growing cimport fill
from treeconv.trees.leaf_parts cimport label_parts, lemma_of
from treeconv.trees.phrases cimport EMPTY, PHRASE, Entry, Secondary
from treeconv.trees.text cimport Pool, otherwise, unless



@cython.final
cdef class View:
    """A text that it returns is valid until the next one."""

    cdef int add(self, int node, int parent, int previous, int first, int last) except -1:
        cdef int at = self.spots.size()
        self.spots.push_back(Spot(
            node, False, parent, NO_SPOT, NO_SPOT, previous, at + 1, first, last, first, last,
            NO_SPOT,
        ))
        if previous != NO_SPOT:
            self.spots[previous].next = at
        elif parent != NO_SPOT:
            self.spots[parent].child = at
        return at

    cdef int show_phrases(self, Tree tree) except -1:
        """The root is a node unless the tree is in brackets that do not write it."""
        cdef const Entry* nodes = tree._nodes.data()
        cdef int node = 0, parent = NO_SPOT, previous = NO_SPOT, at, text, top = nodes[0].child
        self.tree, self.arcs, self.is_brackets = tree, None, tree._traits.is_bracketed
        self.spots.clear()
        self.order.clear()
        fill(self.spot_of, tree._nodes.size(), NO_SPOT)
        if top < 0:
            return 0
        top = top if nodes[top].sibling < 0 and "wrapper" in tree._meta else 0
        node = top
        while True:
            at = self.spot_of[node] = self.add(
                node, parent, previous, nodes[node].first, nodes[node].last
            )
            if nodes[node].child >= 0:
                node, parent, previous = nodes[node].child, at, NO_SPOT
                continue
            if nodes[node].kind != PHRASE:
                text = self.add(node, at, NO_SPOT, nodes[node].first, nodes[node].last)
                self.spots[text].is_text = True
            while node != top and nodes[node].sibling < 0:
                node = nodes[node].parent
            if node == top:
                return self.close()
            previous = self.spot_of[node]
            node, parent = nodes[node].sibling, self.spots[previous].parent

    cdef int show_dependencies(self, DependencyTree arcs) except -1:
        """Each word is a node beneath its head. One without a head is a root."""
        cdef int count = arcs._rows.size(), word, head, top, at, parent, previous
        self.tree, self.arcs, self.is_brackets = None, arcs, False
        self.spots.clear()
        fill(self.spot_of, count, NO_SPOT)
        fill(self.numbers, 2 * count + 1, NO_SPOT)
        cdef int* child = self.numbers.data()
        cdef int* sibling = child + count
        for word in range(count - 1, -1, -1):
            head = arcs._rows[word].head - 1
            if 0 <= head < count:
                sibling[word], child[head] = child[head], word
        for top in range(count):
            if 0 < arcs._rows[top].head <= count:
                continue
            word, parent, previous = top, NO_SPOT, NO_SPOT
            while True:
                at = self.spot_of[word] = self.add(word, parent, previous, word, word)
                if child[word] != NO_SPOT:
                    word, parent, previous = child[word], at, NO_SPOT
                    continue
                while word != top and sibling[word] == NO_SPOT:
                    word = arcs._rows[word].head - 1
                if word == top:
                    break
                previous = self.spot_of[word]
                word, parent = sibling[word], self.spots[previous].parent
        if <int>self.spots.size() < count:
            raise arcs._faults()[-1]
        self.order = self.spot_of
        return self.close()

    cdef int close(self) except -1:
        """Work out where each node's descendants end."""
        cdef Spot* spots = self.spots.data()
        cdef Spot* parent
        cdef int at
        self.has_positions = False
        for at in range(<int>self.spots.size() - 1, 0, -1):
            if spots[at].parent != NO_SPOT:
                parent = &spots[spots[at].parent]
                parent.end = max(parent.end, spots[at].end)
                parent.low = min(parent.low, spots[at].low)
                parent.high = max(parent.high, spots[at].high)
        return 0

    cdef int find_heads(self, HeadRules rules) except -1:
        """As in Tregex, a phrase's only child heads it even if it is empty, and a word its tag."""
        cdef Spot* spot
        cdef size_t at
        rules.find_with_root(self.tree, self.numbers)
        for at in range(self.spots.size()):
            spot = &self.spots[at]
            if spot.child != NO_SPOT and self.spots[spot.child].next == NO_SPOT:
                spot.head = spot.child
            elif spot.child != NO_SPOT and self.numbers[spot.node] >= 0:
                spot.head = self.spot_of[self.numbers[spot.node]]
        return 0

    cdef int list_positions(self) except -1:
        cdef size_t at
        if self.has_positions:
            return 0
        self.beginning_at.resize(self.spots.size() + 1)
        self.ending_at.resize(self.spots.size() + 1)
        for at in range(self.spots.size() + 1):
            self.beginning_at[at].clear()
            self.ending_at[at].clear()
        for at in range(self.spots.size()):
            self.beginning_at[self.spots[at].first].push_back(at)
            self.ending_at[self.spots[at].last].push_back(at)
        self.has_positions = True
        return 0

    cdef int find_edges(self) except -1:
        """Of dependencies: the arcs in DEPS from other words than the head."""
        cdef Secondary edge
        cdef Text arcs, arc
        cdef int word, head, count
        self.edges.clear()
        if self.tree is not None:
            for edge in self.tree._secondary:
                word, head = self.spot_of[edge.child], self.spot_of[edge.parent]
                if word != NO_SPOT and head != NO_SPOT:
                    self.edges.push_back(Edge(word, head, edge.function))
            return 0
        count = self.arcs._rows.size()
        for word in range(0 if self.arcs._traits.has_projective_columns else count):
            arcs = self.arcs._rows[word].deps
            while arcs.size:
                arc = arcs.take(c'|')
                head = arc.take(c':').number()
                if 0 < head <= count and head != self.arcs._rows[word].head:
                    self.edges.push_back(Edge(self.spot_of[word], self.spot_of[head - 1], arc))
        return 0

    cdef Text label(self, int at, bint basic) except *:
        """As the file has it. `basic` leaves out functions and indices."""
        cdef const Entry* node
        cdef Text label
        if self.tree is None:
            return otherwise_text(self.field(at, UPOS), self.field(at, XPOS))
        node = &self.tree._nodes[self.spots[at].node]
        label = node.word if self.spots[at].is_text else node.category
        if not self.is_brackets:
            return label if self.spots[at].node else otherwise(label, "VROOT")
        self.scratch.clear()
        if self.spots[at].is_text:
            pass
        elif basic and node.kind != PHRASE and not label.starts("-"):
            label = label.head(min(label.find(c'-'), label.find(c'=')))
        elif not basic and node.function.size | node.index.size:
            put_whole_label(&self.scratch, <Entry*>node)
            return self.scratch.text()
        if label.size and not label.above(c')') and (
            label.find(c'(') < label.size or label.find(c')') < label.size
        ):
            spell(&self.scratch, label, PARENS)
            return self.scratch.text()
        return label

    cdef Text other_label(self, int at) except *:
        """In brackets, a text with its parentheses; elsewhere, the category with its function.

        Of a word in dependencies, its relation.
        """
        if self.tree is None:
            return self.field(at, FUNCTION)
        cdef const Entry* node = &self.tree._nodes[self.spots[at].node]
        if self.is_brackets and self.spots[at].is_text:
            return node.word
        if self.spots[at].is_text or not node.function.size:
            return node.category if self.is_brackets and not node.index.size else Text()
        self.scratch.clear()
        join_label(&self.scratch, <Entry*>node)
        return self.scratch.text()

    cdef Text field(self, int at, Field field) except *:
        cdef const Row* row
        cdef const Entry* node
        if self.tree is not None:
            node = &self.tree._nodes[self.spots[at].node]
            if field == KIND:
                return Text(
                    "phrase" if node.kind == PHRASE else "empty" if node.kind == EMPTY else "word"
                )
            if field == LEMMA:
                return lemma_of(self.tree, self.spots[at].node)
            parts = label_parts(self.tree, self.spots[at].node)
            return (
                parts.category if field == CATEGORY or (field == XPOS and node.kind != PHRASE)
                else parts.function if field == FUNCTION else node.word if field == FORM
                else node.morph if field == MORPH else parts.index if field == INDEX else Text()
            )
        row = &self.arcs._rows[self.spots[at].node]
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
        cdef const Spot* spots = self.spots.data()
        cdef const Entry* node = NULL
        if self.tree is not None:
            node = &self.tree._nodes[spots[at].node]
        cdef int i, gaps = 0, size = node.leaves if node else spots[at].end - at
        if count == WORDS:
            return node.words if node else size
        if spots[at].high - spots[at].low + 1 == size:
            return 0
        self.numbers.clear()
        for i in range(at, spots[at].end):
            if not node or spots[i].child == NO_SPOT:
                self.numbers.push_back(spots[i].first)
        sort(self.numbers.begin(), self.numbers.end())
        for i in range(1, self.numbers.size()):
            gaps += self.numbers[i] > self.numbers[i - 1] + 1
        return gaps


cdef inline Text otherwise_text(Text text, Text other) noexcept:
    return text if text.size else other


cdef int put_whole_label(Buffer* out, Entry* node) except -1:
    """In the file's own order of functions and indices, unless it has been edited since."""
    cdef Pool pool
    cdef Entry read
    cdef Text spelling
    if node.kind == PHRASE and node.extra.size and find_field(node.extra, "Spelling", &spelling):
        spelling = unquote(&pool, spelling)
        split_label(&pool, spelling, &read)
        if read.category.same(node.category) and read.function.same(node.function):
            if read.index.same(node.index):
                out.put(spelling)
                return 0
    return join_label(out, node)
