"""Read Stanford's typed dependencies, which have a line such as `nsubj(saw-2, She-1)` for each arc.

The words are those that the lines name. `OmittedBefore` in MISC counts the positions that they skip
before a word. A copy of a word, as `saw-2'`, is an empty node. The fields of a sentence note what
is unusual: `order` for that of the lines, `Lacks=root`, and `copies=numbered` for `saw-2.1`.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport lower_bound, sort
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from treeconv.formats.common.graph_building cimport ROOT, GraphArc, GraphBuilder, GraphNode
from treeconv.formats.headerless.readers cimport BlockReader
from treeconv.trees.dependencies cimport DependencyTree
from treeconv.trees.escapes cimport PARENS, SPACES, STRAY_SPACES, may_be_escaped, unescape
from treeconv.trees.sentence cimport MAX_NODES
from treeconv.trees.text cimport Buffer, Text, is_digit, stripped, to_bytes, to_str

cdef enum:
    COPIES = 1024  # a node's key is its word's number times this, plus the number of the copy
    NO_NODE = -1


cdef struct Mention:  # one end of an arc
    int64_t key
    Text form


cdef Mention mention_in(Text text, bint* has_numbered_copy) noexcept:
    """Read `saw-2`, `saw-2'` or `saw-2.1`. Any other text has the key NO_NODE."""
    cdef int end = text.size, copy = 0, start
    cdef bint is_numbered = False
    while end and text.data[end - 1] == c"'":
        end, copy = end - 1, copy + 1
    start = end
    while start and is_digit(text.data[start - 1]):
        start -= 1
    if start and text.data[start - 1] == c'.' and not copy:
        copy, end, start, is_numbered = text.part(start, end).number(), start - 1, start - 1, True
        while start and is_digit(text.data[start - 1]):
            start -= 1
    cdef int64_t number = text.part(start, end).number()
    if number < 0 or not 0 <= copy < COPIES or start < 2 or text.data[start - 1] != c'-':
        return Mention(NO_NODE, text)
    has_numbered_copy[0] |= is_numbered
    return Mention(number * COPIES + copy, text.head(start - 1))


cdef class StanfordReader(BlockReader):
    """Of a word's several heads, one is chosen for the tree, and all go into DEPS."""

    cdef GraphBuilder graph
    cdef vector[Mention] mentions  # the head and the dependent of each line
    cdef vector[GraphArc] arcs  # by line
    cdef vector[pair[int64_t, int]] by_key  # the mentions
    cdef bint has_numbered_copy

    def __init__(self, source, format):
        super().__init__(source, format)
        self.graph = GraphBuilder()

    cdef int read_block(self, DependencyTree tree, Text block) except -1:
        cdef int lines = block.count(c'\n'), line
        if lines > MAX_NODES:
            tree.check_size(lines, 0)
        self.graph.start(tree)
        self.mentions.clear()
        self.arcs.clear()
        self.has_numbered_copy = False
        for line in range(lines):
            if not self.read_line(tree, stripped(block.take(c'\n'))):
                cause = "expected a dependency such as nsubj(saw-2, She-1)"
                raise tree._error(cause, tree.line + line)
        self.add_nodes(tree)
        self.note_order(tree)
        self.add_arcs(tree)
        if self.has_numbered_copy:
            tree._meta["copies"] = "numbered"
        return self.graph.finish()

    cdef bint read_line(self, DependencyTree tree, Text line) except -1:
        """Take a line's arc. A comma with a space behind it is the likelier middle of the line."""
        cdef Text label = line.take(c'('), inner = line.head(max(line.size - 1, 0))
        cdef Mention head, dependent
        cdef int comma, needs_space
        if not (line.ends(")") and label.size and label.above(32)):
            return False
        for needs_space in range(1, -1, -1):
            comma = inner.find(c',')
            while comma < inner.size - 1:
                if inner.data[comma + 1] == c' ' or not needs_space:
                    head = mention_in(inner.head(comma), &self.has_numbered_copy)
                    if head.key != NO_NODE:
                        dependent = mention_in(
                            stripped(inner.tail(comma + 1)), &self.has_numbered_copy
                        )
                        self.mentions.push_back(head)
                        self.mentions.push_back(dependent)
                        if may_be_escaped(label):
                            label = self.graph.cell(unescape(&tree._pool, label, PARENS), SPACES)
                        self.arcs.push_back(GraphArc(ROOT, ROOT, label))
                        return dependent.key > 0
                comma = inner.find(c',', comma + 1)
        return False

    cdef int add_nodes(self, DependencyTree tree) except -1:
        """Add a node for each word and copy that is mentioned, and let the arcs name those."""
        cdef int64_t key, previous = 0
        cdef GraphNode* node
        cdef Text form, previous_form
        cdef int i, at
        self.by_key.clear()
        for i in range(<int>self.mentions.size()):
            if self.mentions[i].key:
                self.by_key.push_back(pair[int64_t, int](self.mentions[i].key, i))
        sort(self.by_key.begin(), self.by_key.end())
        for i in range(<int>self.by_key.size()):
            key, at = self.by_key[i].first, self.by_key[i].second
            form = self.mentions[at].form
            if key != previous:
                if key // COPIES > previous // COPIES:  # a copy brings its word along
                    node = self.add_node(tree, form)
                    self.note_omitted(node, key // COPIES - previous // COPIES - 1)
                if key % COPIES:
                    self.add_node(tree, form).is_empty = True
                previous, previous_form = key, form
            elif not form.same(previous_form):
                names = f"both {to_str(previous_form)!r} and {to_str(form)!r}"
                cause = f"word {key // COPIES} is {names}; is a blank line missing?"
                raise tree._error(cause, tree.line + at // 2)
            if at % 2:
                self.arcs[at // 2].dependent = self.graph.nodes.size() - 1
            else:
                self.arcs[at // 2].head = self.graph.nodes.size() - 1
        return 0

    cdef GraphNode* add_node(self, DependencyTree tree, Text form) except NULL:
        cdef GraphNode* node = self.graph.add()
        if may_be_escaped(form):
            form = unescape(&tree._pool, form, 0)
        node.row.form = self.graph.cell(form, STRAY_SPACES)
        return node

    cdef int note_omitted(self, GraphNode* node, int omitted) except -1:
        cdef Buffer number
        if omitted:
            number.number(omitted)
            node.row.misc = self.graph.with_field(node.row.misc, "OmittedBefore", number.text())
        return 0

    cdef int note_order(self, DependencyTree tree) except -1:
        """Note the place of each line among the sorted ones, unless they are sorted already."""
        cdef GraphArc* arcs = self.arcs.data()
        cdef int count = self.arcs.size(), i
        for i in range(1, count):
            if pair[int, int](arcs[i - 1].dependent, arcs[i - 1].head) >= (
                pair[int, int](arcs[i].dependent, arcs[i].head)
            ):
                keys = [(arc.dependent, arc.head, to_bytes(arc.label)) for arc in self.arcs]
                tree._meta["order"] = ",".join(map(str, sorted(range(count), key=keys.__getitem__)))
                break
        return 0

    cdef int add_arcs(self, DependencyTree tree) except -1:
        cdef GraphNode* nodes = self.graph.nodes.data()
        cdef vector[int] primary = vector[int](self.graph.nodes.size(), -1)  # an arc for each node
        cdef bint has_root = False, has_choice = False
        cdef GraphArc arc
        cdef int i
        for i in range(<int>self.arcs.size() - 1, -1, -1):
            has_root |= self.arcs[i].head == ROOT
            has_choice |= primary[self.arcs[i].dependent] >= 0
            primary[self.arcs[i].dependent] = i
        if has_choice:
            self.choose_primary(primary)
        for i in range(<int>self.arcs.size()):
            arc = self.arcs[i]
            if primary[arc.dependent] == i:
                nodes[arc.dependent].head, nodes[arc.dependent].row.label = arc.head, arc.label
            else:
                self.graph.secondary.push_back(arc)
            if not has_root and primary[arc.head] < 0:
                nodes[arc.head].head, nodes[arc.head].row.label = ROOT, Text("root")
        if not has_root:
            tree._meta["Lacks"] = "root"
        return 0

    cdef int choose_primary(self, vector[int]& primary) except -1:
        """Grow a tree from the top, by the arcs that are least likely to have been propagated.

        A conjunct's own arc is that of the coordination, and a controlled subject's is not `xsubj`.
        Between other arcs, the higher head wins.
        """
        cdef int count = self.graph.nodes.size(), i, at, cost
        cdef vector[char] is_conjunct = vector[char](count, False)
        cdef vector[int] depths = vector[int](count, -1)
        cdef vector[pair[int, int]] by_head
        cdef vector[int] reached = [ROOT]
        cdef priority_queue[pair[int, int]] candidates  # their costs and arcs, negated
        cdef GraphArc arc
        for i in range(<int>self.arcs.size()):
            is_conjunct[self.arcs[i].dependent] |= self.arcs[i].label.starts("conj")
            by_head.push_back(pair[int, int](self.arcs[i].head, i))
        sort(by_head.begin(), by_head.end())
        for i in range(count):
            if primary[i] < 0:
                depths[i] = 0
                reached.push_back(i)
        while reached.size() or candidates.size():
            if not reached.size():
                i = -candidates.top().second
                candidates.pop()
                arc = self.arcs[i]
                if depths[arc.dependent] < 0:
                    depths[arc.dependent] = 0 if arc.head == ROOT else depths[arc.head] + 1
                    primary[arc.dependent] = i
                    reached.push_back(arc.dependent)
                continue
            at = reached.back()
            reached.pop_back()
            i = lower_bound(by_head.begin(), by_head.end(), pair[int, int](at, 0)) - by_head.begin()
            while i < <int>by_head.size() and by_head[i].first == at:
                arc = self.arcs[by_head[i].second]
                cost = 0 if at == ROOT else depths[at] + 1
                if arc.label.ends("xsubj") or (
                    is_conjunct[arc.dependent] and not arc.label.starts("conj")
                ):
                    cost += count
                candidates.push(pair[int, int](-cost, -by_head[i].second))
                i += 1
        return 0
