"""Encode what a tree holds beyond its phrases and functions, as MISC fields and comments.

Each field is tied to a word and a height on its spine, so none of them repeats the tree.
docs/encodings.md specifies the keys.
"""

cimport cython
from libcpp.algorithm cimport sort
from libcpp.utility cimport pair

from treeconv.encoding.spines cimport SpineWord
from treeconv.trees.escapes cimport IN_FIELD, quote, unquote
from treeconv.trees.growing cimport fill
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Secondary
from treeconv.trees.text cimport is_digit, stripped, unless


@cython.final
cdef class RemainderWriter:
    """Writes the indices, ids, empty elements and secondary edges of a tree into its encoding."""

    cdef int write(self, Tree tree, Spines spines, DependencyTree out, Buffer* comments) except -1:
        """Write a tree's remainder into the MISC column of `out`, and into `comments`."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef int count = tree._nodes.size(), i, at, word, number = 0
        cdef SpineWord* link
        self.tree, self.spines = tree, spines
        fill(self.first_edge, count, -1)
        self.next_edge.resize(tree._secondary.size())
        for i in range(<int>tree._secondary.size() - 1, -1, -1):
            at = tree._secondary[i].child
            self.next_edge[i], self.first_edge[at] = self.first_edge[at], i
        # Nodes without overt words are numbered top-down, and then their leaves left to right.
        fill(self.wordless_number, count, 0)
        for i in range(count - 2, -1, -1):
            at = tree._order[i]
            if not nodes[at].words and nodes[at].child >= 0:
                number += 1
                self.wordless_number[at] = number
        for at in tree._leaves:
            if not nodes[at].words:
                number += 1
                self.wordless_number[at] = number
        self.out.clear()
        self.prefix.clear()
        self.put("Category", nodes[0].category)
        self.put_node(0)
        if self.out.size:
            comments.add("# treeconv.root = ")
            comments.put(self.out.text())
            comments.byte(c'\n')
        if number:
            for i in range(count - 2, -1, -1):
                at = tree._order[i]
                if not nodes[at].words and nodes[at].child >= 0:
                    self.put_wordless(at, -1, comments)
            word = 0
            for at in tree._leaves:
                word += nodes[at].words
                if not nodes[at].words:
                    self.put_wordless(at, word, comments)
        for word in range(1, spines.words.size()):
            link = &spines.words[word]
            self.out.clear()
            self.out.put(unless(out._rows[word - 1].misc, "_"))
            self.prefix.clear()
            if nodes[link.node].category.equals("_"):
                self.put("Category", Text("_"))
            if not self.is_plain(link.node):
                self.put_node(link.node)
            for i in range(link.size):
                if self.is_plain(spines.steps[link.start + i].node):
                    continue
                self.prefix.clear()
                self.prefix.byte(c'P')
                self.prefix.number(i + 1)
                self.prefix.byte(c'.')
                self.put_node(spines.steps[link.start + i].node)
            if self.out.size:
                out._rows[word - 1].misc = out._pool.keep(self.out.text())

    cdef int begin(self, const char* key) except -1:
        if self.out.size:
            self.out.byte(c'|')
        self.out.put(self.prefix.text())
        self.out.add(key)

    cdef int put(self, const char* key, Text value) except -1:
        if value.size:
            self.begin(key)
            self.out.byte(c'=')
            quote(&self.out, value, IN_FIELD)

    cdef int put_extra(self, Text fields) except -1:
        while fields.size:
            self.begin("")
            self.out.put(fields.take(c'|'))

    cdef int put_address(self, int at) except -1:
        if self.wordless_number[at]:
            self.out.byte(c'e')
            self.out.number(self.wordless_number[at])
            return 0
        self.out.number(self.spines.head_word[at])
        if self.spines.height[at]:
            self.out.byte(c'.')
            self.out.number(self.spines.height[at])

    cdef inline bint is_plain(self, int at) noexcept:
        """Return whether a node has none of the things that `put_node` looks at."""
        cdef const NodeData* node = &self.tree._nodes[at]
        return self.first_edge[at] < 0 and not (
            node.index.size | node.id.size | node.lemma.size | node.morph.size | node.extra.size
            | node.rank
        )

    cdef int put_node(self, int at) except -1:
        """Write the fields of one node and of its secondary edges."""
        cdef NodeData* node = &self.tree._nodes[at]
        cdef Secondary* edge
        cdef int i = self.first_edge[at], number = 0
        cdef size_t prefix_size = self.prefix.size
        self.put("Index", node.index)
        self.put("Id", node.id)
        if node.kind != WORD or node.lemma.equals("_"):
            self.put("Lemma", node.lemma)
        if node.kind != WORD:
            self.put("Morph", node.morph)
        if node.rank:
            self.begin("Rank=")
            self.out.number(node.rank)
        self.put_extra(node.extra)
        while i >= 0:
            edge = &self.tree._secondary[i]
            number += 1
            self.prefix.add("Sec")
            self.prefix.number(number)
            self.begin("=")
            self.put_address(edge.parent)
            self.prefix.byte(c'.')
            self.put("Function", edge.function)
            if edge.rank:
                self.begin("Rank=")
                self.out.number(edge.rank)
            self.put_extra(edge.extra)
            self.prefix.size = prefix_size
            i = self.next_edge[i]

    cdef int put_wordless(self, int at, int after, Buffer* comments) except -1:
        cdef NodeData* node = &self.tree._nodes[at]
        self.out.clear()
        self.begin("Parent=")
        self.put_address(node.parent)
        if after >= 0:
            self.begin("After=")
            self.out.number(after)
        self.put("Category", node.category)
        self.put("Function", node.function)
        if node.kind == EMPTY:
            self.begin("Word=")
            quote(&self.out, node.word, IN_FIELD)
        self.put_node(at)
        comments.add("# treeconv.e")
        comments.number(self.wordless_number[at])
        comments.add(" = ")
        comments.put(self.out.text())
        comments.byte(c'\n')


cdef inline int take_number(Text* text, const char* prefix) noexcept:
    """Remove a prefix such as "P2." or "Sec1" and return its number, or -1."""
    cdef int start = Text(prefix).size, end = start
    if not text.starts(prefix):
        return -1
    while end < text.size and is_digit(text.data[end]):
        end += 1
    cdef int number = text.part(start, end).number()
    if number >= 0:
        text[0] = text.tail(end + text.tail(end).starts("."))
    return number


@cython.final
cdef class RemainderReader:
    """Reads what `RemainderWriter` wrote.

    `lost` counts the fields whose node no longer exists, and `foreign` those of other tools.
    """

    cdef int read(self, Tree tree, Spines spines, DependencyTree encoded, Text comments) except -1:
        """Complete a tree that has its words and phrases, and list its leaves."""
        cdef Text line, fields, field
        cdef int count = spines.words.size(), word, height, at, i
        cdef SpineWord* link
        cdef vector[pair[int, int]] places
        self.tree, self.spines = tree, spines
        fill(self.wordless, 1, -1)
        fill(self.after, 1, -1)
        self.targets.clear()
        self.lost = self.foreign = 0
        self.edge_owner = -1
        while comments.size:
            line = comments.take(c'\n')
            if line.starts("# treeconv.root ="):
                fields = stripped(line.tail(17))
                while fields.size:
                    self.read_field(0, fields.take(c'|'))
            elif take_number(&line, "# treeconv.e") >= 0:
                line.take(c'=')
                self.read_wordless(stripped(line))
        for word in range(1, count):
            link = &spines.words[word]
            fields = unless(encoded._rows[word - 1].misc, "_")
            while fields.size:
                field = fields.take(c'|')
                height = take_number(&field, "P")
                if height <= 0:
                    self.read_field(link.node, field)
                elif height <= link.size:
                    self.read_field(spines.steps[link.start + height - 1].node, field)
                else:
                    self.lost += 1
        at = 0
        for i in range(self.targets.size()):
            tree._secondary[at] = tree._secondary[i]
            tree._secondary[at].parent = self.node_at(self.targets[i])
            self.lost += tree._secondary[at].parent < 0
            at += tree._secondary[at].parent >= 0
        tree._secondary.resize(at)
        for i in range(1, self.wordless.size()):
            if self.after[i] >= 0:
                places.push_back(pair[int, int](min(self.after[i], count - 1), self.wordless[i]))
        sort(places.begin(), places.end())
        i = 0
        for word in range(count):
            if word:
                tree._leaves.push_back(spines.words[word].node)
            while i < places.size() and places[i].first == word:
                tree._leaves.push_back(places[i].second)
                i += 1

    cdef int node_at(self, Text address) noexcept:
        """Return the node at an address such as "0", "3", "3.2" or "e1", or -1 if there is none."""
        cdef int number, height
        if address.starts("e"):
            number = address.tail(1).number()
            return self.wordless[number] if 0 < number < self.wordless.size() else -1
        number = address.take(c'.').number()
        height = address.number() if address.size else 0
        if not 0 <= number < self.spines.words.size():
            return -1
        cdef SpineWord* link = &self.spines.words[number]
        if not 0 <= height <= link.size:
            return -1
        return self.spines.steps[link.start + height - 1].node if height else link.node

    cdef int read_wordless(self, Text fields) except -1:
        """Add the node without overt words that a comment's fields describe."""
        cdef int at = self.tree.add(PHRASE, 0), after = -1, parent, i
        cdef NodeData* node = &self.tree._nodes[at]
        cdef Text field
        while fields.size:
            field = fields.take(c'|')
            if field.starts("Parent="):
                parent = self.node_at(field.tail(7))
                i = field.tail(8).number() if field.starts("Parent=e") else 0
                if parent < 0 or self.tree._nodes[parent].kind != PHRASE or self.after[i] >= 0:
                    self.lost += 1
                else:
                    node.parent = parent
            elif field.starts("After="):
                after = field.tail(6).number()
            elif field.starts("Function="):
                node.function = unquote(&self.tree._pool, field.tail(9))
            elif field.starts("Word="):
                node.kind = EMPTY
                node.word = unquote(&self.tree._pool, field.tail(5))
            else:
                self.read_field(at, field)
        self.wordless.push_back(at)
        self.after.push_back(max(after, 0) if node.kind == EMPTY else after)

    cdef int read_field(self, int at, Text field) except -1:
        """Apply one `Key=value` field to a node."""
        cdef NodeData* node = &self.tree._nodes[at]
        cdef int edge = take_number(&field, "Sec")
        cdef Text value = field
        cdef Text key = value.take(c'=')
        value = unquote(&self.tree._pool, value)
        if edge >= 0:
            if not key.size:
                self.tree.add_secondary(at, 0, Text(), Text())
                self.targets.push_back(value)
                self.edge_owner, self.edge_number = at, edge
            elif self.edge_owner != at or self.edge_number != edge:
                self.lost += 1
            elif key.equals("Function"):
                self.tree._secondary.back().function = value
            elif key.equals("Rank"):
                self.tree._secondary.back().rank = max(value.number(), 0)
            else:
                self.keep_extra(&self.tree._secondary.back().extra, field)
        elif key.equals("Index"):
            node.index = value
        elif key.equals("Id"):
            node.id = value
        elif key.equals("Category"):
            node.category = value
        elif key.equals("Lemma"):
            node.lemma = value
        elif key.equals("Morph"):
            node.morph = value
        elif key.equals("Rank"):
            node.rank = max(value.number(), 0)
        elif (
            key.starts("@") or key.starts("edge") or key.equals("Spelling") or key.equals("Above")
            or key.equals("Comment") or key.equals("Inner") or key.equals("Lacks")
            or key.equals("Loose") or key.equals("Suffix") or key.equals("Inside")
            or key.equals("Features") or key.equals("Raw") or key.equals("Escaped")
            or key.equals("Plain") or key.equals("Confidence") or key.equals("Columns")
        ):
            self.keep_extra(&node.extra, field)
        else:
            self.foreign += not key.equals("Unary")

    cdef int keep_extra(self, Text* extra, Text field) except -1:
        if not extra.size:
            extra[0] = field
            return 0
        self.scratch.clear()
        self.scratch.put(extra[0])
        self.scratch.byte(c'|')
        self.scratch.put(field)
        extra[0] = self.tree._pool.keep(self.scratch.text())
