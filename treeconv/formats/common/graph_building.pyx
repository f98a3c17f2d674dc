"""Make a dependency tree of a graph that may have empty nodes as heads, and secondary arcs.

The tree has the overt words, each beneath its nearest overt ancestor. The whole graph goes into
DEPS and the lines of empty nodes. Where that leaves open which of a node's arcs is its primary one,
MISC has `PrimaryHead`. `graphs.py` gets the graph back.
"""

from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.trees.escapes cimport IN_FIELD, IN_LINE, escape, quote
from treeconv.trees.sentence cimport MAX_NODES
from treeconv.trees.text cimport to_bytes, unless

cdef enum:  # values of `overt_head` while it is being found
    NOT_SEEN = -3
    ON_PATH = -4

cdef GraphNode BLANK
BLANK.row.form = BLANK.row.lemma = BLANK.row.upos = BLANK.row.xpos = Text("_")
BLANK.row.feats = BLANK.row.label = BLANK.row.deps = BLANK.row.misc = Text("_")
BLANK.head, BLANK.overt_head = UNKNOWN, NOT_SEEN


cdef class GraphBuilder:
    """Gathers the nodes of one sentence after another, in the order in which they stand."""

    cdef int start(self, DependencyTree tree) except -1:
        self.tree = tree
        self.nodes.clear()
        self.secondary.clear()
        self.comments.clear()

    cdef GraphNode* add(self) except NULL:
        """Return a new node, which is valid until the next is added."""
        if self.nodes.size() > MAX_NODES:
            self.tree.check_size(self.nodes.size(), 0)
        self.nodes.push_back(BLANK)
        return &self.nodes.back()

    cdef Text cell(self, Text value, int what) except *:
        """Return a value as a column of CoNLL-U spells it. `what` is as for `escape`."""
        if value.size and value.find_blank_or(0, c'+') == value.size:
            return value
        self.scratch.clear()
        escape(&self.scratch, value, what)
        return self.tree._pool.keep(self.scratch.text())

    cdef Text with_field(self, Text misc, const char* key, Text value) except *:
        """Return MISC with one more field."""
        cdef Buffer out
        if unless(misc, "_").size:
            out.put(misc)
            out.byte(c'|')
        out.add(key)
        out.byte(c'=')
        quote(&out, value, IN_FIELD)
        return self.tree._pool.keep(out.text())

    cdef int add_comment(self, Text key, Text value) except -1:
        self.comments.add("# ")
        self.comments.put(key)
        self.comments.add(" = " if value.size else " =")
        quote(&self.comments, value, IN_LINE)
        self.comments.byte(c'\n')

    cdef int finish(self) except -1:
        """Give the tree its words, comments and empty nodes."""
        cdef DependencyTree tree = self.tree
        cdef Buffer* lines = &self.comments
        cdef GraphNode* node
        cdef int words = 0, serial = 0, at, count = self.nodes.size()
        for at in range(count):
            node = &self.nodes[at]
            words += not node.is_empty
            serial = serial + 1 if node.is_empty else 0
            node.word, node.serial = words, serial
        tree.check_size(words, count - words)
        self.find_overt_heads()
        if words < count or self.secondary.size():
            self.fill_deps()
        tree._rows.reserve(words)
        for at in range(count):
            node = &self.nodes[at]
            if node.is_empty:
                self.put_empty_node(lines, at)
                continue
            if lines.size:
                node.row.before = tree._pool.keep(lines.text())
                lines.clear()
            node.row.head = (
                self.nodes[node.overt_head].word if node.overt_head >= 0
                else 0 if node.overt_head == ROOT else -1
            )
            tree._rows.push_back(node.row)
        tree._after = tree._pool.keep(lines.text())

    cdef int find_overt_heads(self) except -1:
        """Set each node's `overt_head`. It is unknown beneath a cycle of empty nodes."""
        cdef GraphNode* nodes = self.nodes.data()
        cdef int start, at, found
        for start in range(<int>self.nodes.size()):
            at, found = start, nodes[start].overt_head
            while found == NOT_SEEN:
                nodes[at].overt_head, at = ON_PATH, nodes[at].head
                found = nodes[at].overt_head if at >= 0 and nodes[at].is_empty else at
            at = start
            while at >= 0 and nodes[at].overt_head == ON_PATH:
                nodes[at].overt_head, at = UNKNOWN if found == ON_PATH else found, nodes[at].head
        return 0

    cdef int fill_deps(self) except -1:
        """Write all arcs into DEPS, ordered by their heads, and mark primary ones if need be."""
        cdef vector[GraphArc] arcs = self.secondary
        cdef vector[pair[pair[int, int], int]] order
        cdef GraphNode* node
        cdef GraphArc arc
        cdef Buffer out
        cdef int at, first = 0, end
        for at in range(<int>self.nodes.size()):
            if self.nodes[at].head != UNKNOWN:
                arcs.push_back(GraphArc(at, self.nodes[at].head, self.nodes[at].row.label))
        for at in range(<int>arcs.size()):
            order.push_back(
                pair[pair[int, int], int](pair[int, int](arcs[at].dependent, arcs[at].head), at)
            )
        sort(order.begin(), order.end())
        while first < <int>order.size():
            end, at = first, order[first].first.first
            out.clear()
            while end < <int>order.size() and order[end].first.first == at:
                arc = arcs[order[end].second]
                if end > first:
                    out.byte(c'|')
                self.put_id(&out, arc.head)
                out.byte(c':')
                put_label(&out, arc.label)
                end += 1
            node = &self.nodes[at]
            node.row.deps = self.tree._pool.keep(out.text())
            if (
                end - first > 1 or node.head == UNKNOWN if node.is_empty
                else node.head >= 0 and self.nodes[node.head].is_empty
            ):
                out.clear()
                self.put_id(&out, node.head)
                node.row.misc = self.with_field(node.row.misc, "PrimaryHead", out.text())
            first = end
        return 0

    cdef int put_id(self, Buffer* out, int node) except -1:
        if node < 0:
            out.byte(c'0' if node == ROOT else c'_')
            return 0
        out.number(self.nodes[node].word)
        if self.nodes[node].is_empty:
            out.byte(c'.')
            out.number(self.nodes[node].serial)

    cdef int put_empty_node(self, Buffer* out, int at) except -1:
        """Write an empty node's line. It has a DEPREL only if no arc in DEPS can hold that."""
        cdef Row* row = &self.nodes[at].row
        self.put_id(out, at)
        out.cell(row.form)
        out.cell(row.lemma)
        out.cell(row.upos)
        out.cell(row.xpos)
        out.cell(row.feats)
        out.cell(Text("_"))
        out.cell(row.label if self.nodes[at].head == UNKNOWN else Text("_"))
        out.cell(row.deps)
        out.cell(row.misc)
        out.byte(c'\n')


cdef int put_label(Buffer* out, Text label) except -1:
    if label.find(c'|') == label.size:
        out.put(label)
    else:
        escaped = to_bytes(label).replace(b"|", b"-U+007C-")
        out.put(Text(escaped, len(escaped)))
