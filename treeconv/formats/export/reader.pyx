"""Read the Negra export format, versions 3 and 4."""

from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from treeconv.formats.common.base cimport Reader, note_phrase_order
from treeconv.formats.layout.source_text cimport END_OF_LINE
from treeconv.trees.escapes cimport put_field, set_unescaped
from treeconv.trees.growing cimport entry, fill
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree, leaf_kind
from treeconv.trees.text cimport Buffer, Text, is_space, stripped, to_str, unless

from treeconv.errors import SentenceError


cdef inline bint is_keyword(Text line, const char* keyword) noexcept:
    cdef int size = Text(keyword).size
    return line.starts(keyword) and (line.size == size or is_space(line.data[size]))


cdef inline Text first_field(Text line) noexcept:
    cdef int end = 0
    while end < line.size and not is_space(line.data[end]):
        end += 1
    return line.head(end)


cdef inline int phrase_number(Text word) noexcept:
    cdef int number = word.tail(1).number() if word.starts("#") else -1
    return number if number >= 500 else -1


cdef class ExportReader(Reader):
    """Reads a tree from each block between #BOS and #EOS."""

    cdef int declared, version
    cdef bint in_table
    cdef vector[Text] fields
    cdef Text comment
    cdef vector[int] lines

    def read(self):
        cdef Text line, text
        while True:
            self.mark()
            if not self.next_line(&line):
                return None
            text = stripped(line)
            if is_keyword(text, "#BOS"):
                return self.sentence(text)
            if is_keyword(text, "#FORMAT"):
                self.declared = stripped(text.tail(7)).head(min(1, text.size - 7)).number()
                if self.declared not in (3, 4):
                    self.declared = 0
                    raise self.stray("only #FORMAT 3 and #FORMAT 4 are known")
            elif is_keyword(text, "#BOT") or is_keyword(text, "#EOT"):
                self.in_table = text.starts("#BOT")
            elif text.size and not self.in_table and not text.starts("%%"):
                raise self.stray("text outside a sentence; is a #BOS line missing?")
            if text.size:
                self.keep_line(line)

    def state(self):
        return self.declared, self.version, self.in_table

    cdef object stray(self, str cause):
        cdef Text line
        error = SentenceError(cause, self.source.name, self.line)
        while self.next_line(&line):
            if is_keyword(stripped(line), "#BOS"):
                self.unread(line)
                break
            self.mark()
        return error

    cdef bint is_marker(self, Text line, const char* keyword) except? -1:
        """Tell #BOS and #EOS lines from rows whose word is #BOS or #EOS."""
        return is_keyword(line, keyword) and not (
            self.split(line, 0) and self.fields[1].number() < 0
        )

    cdef Tree sentence(self, Text opening):
        """Read the sentence that begins with the #BOS line `opening`."""
        cdef Tree tree = Tree.__new__(Tree)
        cdef Text line, rest = stripped(opening.tail(4))
        cdef Text id = first_field(rest)
        self.in_table = False
        self.begin(tree, self.line)
        tree._id = to_str(id) or None
        if rest.size > id.size:
            tree._meta["bos"] = to_str(stripped(rest.tail(id.size)))
        self.mark()
        while True:
            if not self.next_line(&line):
                raise tree._error("the file ends before this sentence's #EOS line")
            rest = stripped(line)
            if self.is_marker(rest, "#BOS"):
                self.unread(line)
                raise tree._error("this sentence has no #EOS line")
            if self.is_marker(rest, "#EOS"):
                break
        rest = stripped(rest.tail(4))
        id = first_field(rest)
        if id.size and to_str(id) != tree._id:
            raise tree._error(f"#BOS {tree._id} is closed by #EOS {to_str(id)}", self.line)
        if rest.size > id.size:
            tree._meta["eos"] = to_str(stripped(rest.tail(id.size)))
        self.locate(tree, tree.line, 0, self.line, END_OF_LINE)
        rest = self.since_mark()
        self.read_rows(tree, tree._pool.keep(rest.head(rest.size - line.size - 1)))
        return tree

    cdef int split(self, Text line, int version) except? -1:
        """Fill `fields` and `comment`; return the row's version, or 0 for no row of `version`."""
        cdef int found = 0, attempt, at, end, i, count
        for attempt in range(2):  # tabs alone first, so that words may hold spaces
            self.fields.clear()
            self.comment = Text()
            at = 0
            while at < line.size:
                if self.fields.size() >= 5 and line.tail(at).starts("%%"):
                    self.comment = line.tail(at)
                    break
                end = at + first_field(line.tail(at)).size if attempt else line.find(c'\t', at)
                self.fields.push_back(stripped(line.part(at, end)))
                at = end
                while at < line.size and is_space(line.data[at]):
                    at += 1
            count = self.fields.size()
            found = 0 if count < 5 else 3 if count % 2 else 4
            for i in range(found + 1, count, 2):
                if self.fields[i].number() < 0:
                    found = 0
            if found and version in (0, found):
                return found
        return 0

    cdef int read_rows(self, Tree tree, Text block) except -1:
        """Build a tree from the lines between #BOS and #EOS."""
        cdef int version = self.declared, number = tree.line, at, i, found, last_word = 0
        cdef Text line, function
        cdef Buffer above, extra
        cdef NodeData* node
        fill(self.lines, 1, 0)
        while block.size:
            line = stripped(block.take(c'\n'))
            number += 1
            if not line.size:
                continue
            if line.starts("%%") and not (line.starts("%%\t") and self.split(line, version)):
                above.put(line)
                above.byte(c'\n')
                continue
            found = self.split(line, version)
            if not found:
                raise tree._error(self.row_fault(line, version), number)
            version = found
            at = tree.add(PHRASE, self.fields[version + 1].number())
            self.lines.push_back(number)
            node = &tree._nodes[at]
            node.word = self.fields[0]
            if phrase_number(node.word) < 0:
                last_word = at
            if version == 4:
                self.take(&node.lemma, tree, 1)
            self.take(&node.category, tree, version - 2)
            self.take(&node.morph, tree, version - 1)
            self.take(&node.function, tree, version)
            for i in range(version + 2, self.fields.size(), 2):
                self.take(&function, tree, i)
                tree.add_secondary(at, self.fields[i + 1].number(), function, Text())
            if above.size or self.comment.size:
                extra.clear()
                if above.size:
                    put_field(&extra, Text("Above"), above.text())
                if self.comment.size:
                    put_field(&extra, Text("Comment"), self.comment)
                node.extra = tree._pool.keep(extra.text())
                above.clear()
        if above.size:
            tree._meta["inside"] = to_str(above.text())
        if tree._nodes.size() == 2 and self.version and not self.declared:
            if version != self.version:  # one row cannot show that the format has changed
                raise tree._error(self.row_fault(line, self.version), number)
        self.resolve(tree, last_word)
        self.version = version = version or self.version
        if version == 3:
            tree._meta["version"] = "3"
        return 0

    cdef int take(self, Text* value, Tree tree, int column) except -1:
        return set_unescaped(value, &tree._pool, unless(self.fields[column], "--"))

    cdef str row_fault(self, Text line, int version):
        lemma = {3: "", 4: "lemma, "}.get(version, "(lemma,) ")
        return (
            f"expected word, {lemma}tag, morphology, function, parent number and any secondary "
            f"edges, but found {to_str(line)[:80]!r}"
        )

    cdef int resolve(self, Tree tree, int last_word) except -1:
        """Tell phrases from words, and turn parent numbers into nodes."""
        cdef unordered_map[int, int] defined, used
        cdef vector[int] phrases
        cdef int count = tree._nodes.size(), at, number
        cdef size_t i
        cdef NodeData* node
        for at in range(1, count):
            entry(defined, phrase_number(tree._nodes[at].word))[0] = at
            entry(used, tree._nodes[at].parent)[0] = True
        for at in range(1, count):
            node = &tree._nodes[at]
            number = phrase_number(node.word)
            # Among the words, "#500" is a word, unless it is the only #500 and has children.
            if number < 0 or (
                at < last_word and (defined[number] != at or not used.count(number))
            ):
                node.kind = leaf_kind(node.category)
                set_unescaped(&node.word, &tree._pool, node.word)
                tree._leaves.push_back(at)
            elif defined[number] != at:
                raise tree._error(f"two phrases have the number {number}", self.lines[at])
            else:
                node.id = node.word.tail(1)
                node.word = Text()
                phrases.push_back(at)
        entry(defined, 0)[0] = 0
        for at in range(1, count):
            tree._nodes[at].parent = self.parent(tree, defined, tree._nodes[at].parent, at)
        for i in range(tree._secondary.size()):
            at = tree._secondary[i].child
            tree._secondary[i].parent = self.parent(tree, defined, tree._secondary[i].parent, at)
        note_phrase_order(tree, phrases)
        return tree.finish()

    cdef int parent(self, Tree tree, unordered_map[int, int]& defined, int number,
                    int at) except -1:
        if not defined.count(number) or tree._nodes[defined[number]].kind != PHRASE:
            raise tree._error(f"the parent #{number} does not exist", self.lines[at])
        return defined[number]
