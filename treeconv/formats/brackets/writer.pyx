"""Write Penn brackets and discbracket, one tree to a line or indented."""

cimport cython
from libcpp.vector cimport vector

from treeconv.formats.brackets.dialects.base cimport Dialect
from treeconv.formats.brackets.labels cimport join_label, split_label
from treeconv.formats.common.base cimport Writer
from treeconv.trees.empties cimport is_bare_trace
from treeconv.trees.escapes cimport (
    PARENS,
    SPACES,
    STRAY_SPACES,
    find_field,
    escape,
    unquote,
    unescape,
)
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree
from treeconv.trees.text cimport Buffer, Pool, Text, otherwise, to_bytes, to_str, view

from treeconv.formats.io.source import HEAD
from treeconv.notes import Notes

cdef int DEEPEST_INDENTATION = 100


cdef inline int put_escaped(Buffer* out, Text text, int what) except -1:
    if text.size and text.above(c'-'):
        out.put(text)
    else:
        escape(out, text, what)


@cython.final
cdef class BracketWriter(Writer):
    """Writes each tree in its own dialect, and checks that edited trees read back."""

    cdef Buffer label, word, joined
    cdef list dialects  # the current tree's
    cdef dict known_dialects
    cdef vector[int] numbers
    cdef bint numbered, foreign, words_behind
    cdef bint tags_traces  # the tree's dialect is left behind, and only it knows bare traces
    cdef bint has_added_nodes, is_closing
    cdef bytes head  # the file's beginning, as far as it has been flushed
    cdef object read_back  # made for the first edited tree

    def __cinit__(self):
        self.known_dialects, self.head = {}, b""

    def put(self, Tree tree not None, /):
        cdef int at
        cdef dict meta = tree._meta
        self.numbered = self.format == "discbracket"
        self.foreign = tree.format not in ("penn", "discbracket")
        self.words_behind = self.numbered and "words" in meta
        if not self.numbered and tree.first_gap():
            category = to_str(tree._nodes[tree.first_gap()].category)
            raise tree._error(
                f"the phrase {category} is discontinuous, which Penn brackets cannot hold; "
                "write discbracket or export, or give --make-continuous"
            )
        self.put_text(self.new_header(tree))
        if "before" in meta:
            self.out.put(view(meta["before"]))
        self.begin_sentence()
        if "number" in meta and tree.format == self.format:
            self.out.put(view(meta["number"]))
        elif "number" in meta:
            self.notes.count(f"line numbers dropped, which {self.format} cannot hold")
        self.put_tree(tree)
        if self.words_behind:
            for at in tree._leaves:
                if tree._nodes[at].kind != PHRASE:
                    self.out.byte(c'\t' if self.numbers[at] == ("base" in meta) else c' ')
                    escape(&self.out, tree._nodes[at].word, SPACES)
        elif "comment" in meta:
            self.out.put(view(meta["comment"]))
        self.out.byte(c'\n')
        self.end_sentence(tree)
        if tree._is_edited and not self.foreign and not self.has_added_nodes:
            if self.read_back is None:
                from treeconv.formats.brackets.read_back import ReadBack

                self.read_back = ReadBack(self.format, self.notes)
            self.read_back.add(tree, to_bytes(self.out.text().tail(self.sentence_start)))
        if "after" in meta:
            self.out.put(view(meta["after"]))

    def flush(self):
        """Edited trees are checked once the file's beginning, which sets its dialect, is known."""
        cdef Text text = self.out.text()
        self.head += to_bytes(text.head(min(text.size, HEAD - len(self.head))))
        if self.read_back and (self.is_closing or len(self.head) == HEAD):
            self.read_back.check(self.head)
        Writer.flush(self)

    def close(self):
        self.is_closing = True
        Writer.close(self)

    cdef choose_dialects(self, Tree tree):
        names = tree._meta.get("dialect")
        self.tags_traces = self.has_added_nodes = False
        if not names:
            self.dialects = None
            return
        if names not in self.known_dialects:
            from treeconv.formats.brackets.dialects.catalogue import for_writing

            self.known_dialects[names] = for_writing(names)
        self.dialects = self.known_dialects[names]
        if not self.numbered:
            return
        has_annotations = "leaf-annotations" in names or "word-and-lemma" in names
        self.tags_traces = "words-in-brackets" in names or "word-and-lemma" in names
        if tree.format != "discbracket" or has_annotations or self.tags_traces:
            self.dialects = [dialect for dialect in self.dialects if dialect.suits_discbracket]
        if has_annotations:
            self.notes.count("trees' leaf annotations dropped, which discbracket cannot hold")

    cdef int put_tree(self, Tree tree) except -1:
        """Write the brackets of one tree."""
        cdef NodeData* nodes = tree._nodes.data()
        cdef int at = nodes[0].child, number = "base" in tree._meta, leaf, depth
        cdef bint indents = self.indents and not self.words_behind, follows_leaf = True
        cdef bint wrapped = "wrapper" not in tree._meta or at < 0 or nodes[at].sibling >= 0
        cdef Text wrapper = nodes[0].category
        self.choose_dialects(tree)
        if self.numbered:
            self.numbers.resize(tree._nodes.size())
            for leaf in tree._leaves:
                self.numbers[leaf] = number
                number += nodes[leaf].kind != PHRASE
        if self.foreign and (wrapper.size or self.numbered) and not wrapper.equals("VROOT"):
            wrapper = Text("TOP") if wrapper.hash(True) == Text("top").hash() else Text("ROOT")
        if wrapped:
            self.out.byte(c'(')
            if wrapper.size:
                escape(&self.out, wrapper, PARENS | SPACES)
        depth = wrapped
        while at > 0:
            if indents and depth and not (follows_leaf and nodes[at].child < 0) and (
                wrapper.size or at != nodes[0].child
            ):
                self.put_indentation(depth)
            elif depth:
                self.out.byte(c' ')
            self.out.byte(c'(')
            if self.tags_traces and is_bare_trace(&nodes[at]):
                self.put_tagged_trace(&nodes[at], at)
            elif self.dialects:
                self.put_in_dialect(&nodes[at], at)
            elif nodes[at].kind == PHRASE:
                self.put_label(&self.out, &nodes[at])
            else:
                self.put_tag(&self.out, &nodes[at])
                self.out.byte(c' ')
                self.put_word(&self.out, &nodes[at], at)
            follows_leaf = True
            if nodes[at].child >= 0:
                at, depth = nodes[at].child, depth + 1
                continue
            self.out.byte(c')')
            while nodes[at].sibling < 0 and nodes[at].parent:
                at, depth, follows_leaf = nodes[at].parent, depth - 1, False
                self.out.byte(c')')
            at = nodes[at].sibling
        if wrapped:
            if not wrapper.size and nodes[0].child >= 0:
                self.out.byte(c' ')
            self.out.byte(c')')
        return 0

    cdef int put_indentation(self, int depth) except -1:
        """Begin a line. The indentation is bounded, so that a deep tree takes linear space."""
        self.out.byte(c'\n')
        for _ in range(min(depth, DEEPEST_INDENTATION)):
            self.out.add("  ")
        return 0

    cdef int put_tagged_trace(self, NodeData* node, int at) except -1:
        """Write `(sn.e *0*)` as `(sn.e (-NONE- *0*))`, and `(*)` as `(-NONE- *)`."""
        self.notes.count("bare traces tagged -NONE-")
        if node.category.size:
            self.has_added_nodes = True
            self.put_tag(&self.out, node)
            self.out.put(Text(" ("))
        self.out.put(Text("-NONE- "))
        self.put_word(&self.out, node, at)
        if node.category.size:
            self.out.byte(c')')
        return 0

    cdef int put_in_dialect(self, NodeData* node, int at) except -1:
        cdef Dialect dialect
        self.label.clear()
        self.word.clear()
        if node.kind == PHRASE:
            self.put_label(&self.label, node)
        else:
            if node.category.size or not self.allows_untagged():
                self.put_tag(&self.label, node)
            self.put_word(&self.word, node, at)
        for dialect in self.dialects:
            dialect.write(node, &self.label, &self.word)
        if self.label.size:
            self.out.put(self.label.text())
        if self.word.size:
            self.out.byte(c' ')
            self.out.put(self.word.text())
        return 0

    cdef bint allows_untagged(self) except -1:
        return any([dialect.name == "words-in-brackets" for dialect in self.dialects])

    cdef int put_label(self, Buffer* out, NodeData* node) except -1:
        """Write a phrase's label, as its file has spelled it if that still holds."""
        if not (node.function.size | node.index.size | node.extra.size | self.foreign):
            if node.category.size:
                put_escaped(out, node.category, PARENS | SPACES)
            return 0
        cdef Pool pool
        cdef NodeData reread, without_function
        cdef Text spelling
        if self.foreign and node.function.equals("-"):
            self.notes.count("functions - left out, which mean none")
            without_function = node[0]
            without_function.function, node = Text(), &without_function
        self.joined.clear()
        join_label(&self.joined, node)
        cdef Text label = self.joined.text()
        if find_field(node.extra, "Spelling", &spelling):
            spelling = unquote(&pool, spelling)
            split_label(&pool, spelling, &reread)
            if same_label(node, &reread):
                label = spelling
        elif self.foreign:
            split_label(&pool, label, &reread)
            if not same_label(node, &reread):
                self.notes.count("labels that brackets part differently at - or =")
        if label.size:
            put_escaped(out, label, PARENS | SPACES)
        return 0

    cdef int put_tag(self, Buffer* out, NodeData* node) except -1:
        if not node.category.size:
            self.notes.count("missing tags written as --")
        elif self.foreign and (node.category.equals("(") or node.category.equals(")")):
            self.notes.count("tags ( and ) renamed -LRB- and -RRB-")
        put_escaped(out, otherwise(node.category, "--"), PARENS | SPACES)
        return 0

    cdef int put_word(self, Buffer* out, NodeData* node, int at) except -1:
        cdef Pool pool
        cdef Text spelling
        if self.numbered:
            out.number(self.numbers[at])
            if self.words_behind:
                return 0
            out.byte(c'=')
            if node.word.size == 1 and find_field(node.extra, "Spelling", &spelling):
                out.put(spelling)
                return 0
        if self.foreign and (
            unescape(&pool, node.word, True).size != unescape(&pool, node.word, False).size
        ):
            self.notes.count("words with -LRB- or -RRB-, which brackets read as parentheses")
        put_escaped(out, node.word, PARENS | STRAY_SPACES)
        return 0


cdef bint same_label(NodeData* a, NodeData* b) noexcept:
    return a.category.same(b.category) and a.function.same(b.function) and a.index.same(b.index)


def tree_line(Tree tree not None):
    """Return the tree in Penn brackets, or in discbracket if it has a gap."""
    cdef BracketWriter writer = BracketWriter(None, "penn", Notes())
    writer.numbered = tree.first_gap()
    writer.foreign = tree.format not in ("penn", "discbracket")
    writer.put_tree(tree)
    return to_str(writer.out.text())


def annotate_parse(Tree tree not None, int rank, str confidence):
    """Put a parse's rank and confidence into a comment behind the tree."""
    tree._meta["comment"] = f"\t%% rank={rank} confidence={confidence}"
