"""Read CoNLL-2012: a row for each word, with its document, part, number, form, tag and parse bit.

A word's field `Columns` has its number and all its further cells, with tabs between them. These are
the fields of a sentence:

- `document` and `part` are the first two columns, and `begin` is the line that begins its document.
- `unparsed` marks a sentence without a real tree. Its value is what stands for the parse bits.
- `untagged` is what stands for the tags if there are none. `width=short` says that the columns of
  tags and parse bits are missing altogether.
"""

from libcpp.vector cimport vector

from treeconv.formats.brackets.labels cimport split_label
from treeconv.formats.common.base cimport Reader
from treeconv.formats.common.cells cimport split_at_spaces, split_at_tabs
from treeconv.formats.layout.source_text cimport END_OF_LINE
from treeconv.trees.escapes cimport IN_FIELD, PARENS, put_field, quote, set_unescaped, unescape
from treeconv.trees.phrases cimport PHRASE, NodeData, Tree, leaf_kind
from treeconv.trees.text cimport Buffer, Text, stripped, to_str

cdef enum:  # the columns
    DOCUMENT = 0
    PART = 1
    NUMBER = 2
    WORD = 3
    TAG = 4
    BIT = 5


cdef inline bint is_placeholder(Text cell) noexcept:
    return cell.equals("-") or cell.equals("_") or cell.equals("*")


cdef inline bint is_root_label(Text label) noexcept:
    return not label.size or (
        label.equals("TOP") or label.equals("ROOT") or label.equals("VROOT") or label.equals("S1")
    )


cdef class Conll2012Reader(Reader):
    cdef str opening  # the line `#begin document` that is in force
    cdef vector[Text] cells
    cdef Buffer scratch
    cdef bint has_wrapper
    cdef int parent  # the innermost open phrase; -1 once the wrapper is closed

    def read(self):
        cdef Text line, content
        cdef int rows = 0
        self.mark()
        while self.next_line(&line):
            content = stripped(line)
            if content.size and not content.starts("#"):
                rows += 1
            elif rows:
                self.unread(line)
                break
            else:
                if content.size:
                    self.read_comment(content)
                self.mark()
        if not rows:
            return None
        cdef Tree tree = Tree.__new__(Tree)
        self.begin(tree, self.marked_line + 1)
        self.locate(tree, tree.line, 0, self.line, END_OF_LINE)
        tree.check_size(rows, 0)
        self.read_rows(tree, tree._pool.keep(self.since_mark()), rows)
        return tree

    cdef int read_comment(self, Text line) except -1:
        self.keep_line(line)
        cdef Text text = stripped(line.tail(1))
        if text.starts("begin document"):
            self.opening = to_str(line)
        elif text.starts("end document"):
            self.opening = None
        return 0

    cdef bint split(self, Text line) except -1:
        """Cut a row into cells, and return whether single tabs separate them.

        They do unless that would leave one of the first cells empty.
        """
        cdef size_t i
        if line.find(c'\t') < line.size:
            split_at_tabs(line, self.cells)
            for i in range(min(self.cells.size(), <size_t>BIT + 1)):
                if not self.cells[i].size and i + 1 < self.cells.size():
                    break
            else:
                if self.cells.size() > WORD and self.cells[NUMBER].number() >= 0:
                    return True
        split_at_spaces(line, self.cells)
        return False

    cdef bint lacks_parse_bit(self) noexcept:
        """Return whether a sentence's first row has only further columns behind its word."""
        if self.cells.size() != BIT + 1:
            return self.cells.size() <= BIT
        cdef Text last = self.cells[BIT]
        return not last.starts("(") or last.find(c'*') == last.size

    cdef int read_rows(self, Tree tree, Text block, int rows) except -1:
        cdef Text document, part, placeholder
        cdef int first = 0, first_cells = 0, row, line, width = BIT + 1
        cdef bint has_tabs
        self.parent, self.has_wrapper = 0, False
        tree._nodes.reserve(2 * rows)
        for row in range(rows):
            line = tree.line + row
            has_tabs = self.split(block.take(c'\n'))
            if not row and self.lacks_parse_bit():
                width = TAG
            if <int>self.cells.size() < width or self.cells[NUMBER].number() < 0:
                columns = "a document, a part, a word's number, the word, a tag and a parse bit"
                raise tree._error(f"expected {columns}", line)
            if not row:
                first_cells = self.cells.size()
                document, part = self.cells[DOCUMENT], self.cells[PART]
                first = self.cells[NUMBER].number()
                if width > BIT and is_placeholder(self.cells[BIT]):
                    placeholder = self.cells[BIT]
            self.check_place(tree, document, part, first + row, line)
            if width == TAG or (placeholder.size and self.cells[BIT].same(placeholder)):
                self.add_word(tree, width)
            elif placeholder.size and not placeholder.equals("*"):
                cause = f"expected {to_str(placeholder)!r} as in the rows above, not a parse bit"
                raise tree._error(cause, line)
            else:
                placeholder = Text()
                self.read_bit(tree, self.cells[BIT], line)
            if abs(<int>self.cells.size() - first_cells) > has_tabs:  # a last cell may be empty
                cause = f"expected {first_cells} columns as above, found {self.cells.size()}"
                raise tree._error(cause, line)
        if self.parent > 0 or (self.has_wrapper and self.parent == 0):
            raise tree._error("the parse bits leave a phrase open", tree.line + rows - 1)
        tree.link()
        self.describe(tree, document, part, Text("-") if width == TAG else placeholder)
        if width == TAG:
            tree._meta["width"] = "short"
        return 0

    cdef int check_place(self, Tree tree, Text document, Text part, int number, int line) except -1:
        if self.cells[NUMBER].number() != number:
            cause = f"expected word {number}, found {to_str(self.cells[NUMBER])}"
        elif not (self.cells[DOCUMENT].same(document) and self.cells[PART].same(part)):
            cause = "the document or its part changes within the sentence"
        else:
            return 0
        raise tree._error(f"{cause}; is a blank line missing?", line)

    cdef int read_bit(self, Tree tree, Text bit, int line) except -1:
        """Open the phrases before the star, add the word, and close those behind it."""
        cdef int star = bit.size - 1, _bracket, at
        while star >= 0 and bit.data[star] == c')':
            star -= 1
        if star < 0 or bit.data[star] != c'*' or (star and bit.data[0] != c'('):
            raise tree._error(f"expected a parse bit such as (NP*, found {to_str(bit)!r}", line)
        if self.parent < 0:
            raise tree._error("the parse bits have closed the tree before this word", line)
        cdef Text labels = bit.head(star)
        while labels.size:
            at = labels.find(c'(', 1)
            self.open_phrase(tree, labels.part(1, at))
            labels = labels.tail(at)
        self.add_word(tree, BIT + 1)
        for _bracket in range(bit.size - 1 - star):
            if self.parent < (not self.has_wrapper):
                raise tree._error("the parse bits close a phrase that is not open", line)
            self.parent = tree._nodes[self.parent].parent
        return 0

    cdef int open_phrase(self, Tree tree, Text label) except -1:
        if tree._nodes.size() == 1 and not self.has_wrapper and is_root_label(label):
            tree._nodes[0].category, self.has_wrapper = label, True
            return 0
        self.parent = tree.add(PHRASE, self.parent)
        cdef NodeData* node = &tree._nodes[self.parent]
        label = unescape(&tree._pool, label, PARENS)
        if not split_label(&tree._pool, label, node):
            self.scratch.clear()
            put_field(&self.scratch, Text("Spelling"), label)
            node.extra = tree._pool.keep(self.scratch.text())
        return 0

    cdef int add_word(self, Tree tree, int first_further) except -1:
        cdef Text tag = self.cells[TAG] if first_further > TAG else Text()
        cdef int at = tree.add(leaf_kind(tag), self.parent), column
        cdef NodeData* node = &tree._nodes[at]
        tree._leaves.push_back(at)
        set_unescaped(&node.word, &tree._pool, self.cells[WORD])
        set_unescaped(&node.category, &tree._pool, tag)
        self.scratch.clear()
        self.scratch.add("Columns=")
        self.scratch.put(self.cells[NUMBER])
        for column in range(first_further, <int>self.cells.size()):
            self.scratch.add("%09")
            if self.cells[column].size == 1 and is_placeholder(self.cells[column]):
                self.scratch.byte(self.cells[column].data[0])
            else:
                quote(&self.scratch, self.cells[column], IN_FIELD)
        node.extra = tree._pool.keep(self.scratch.text())

    cdef int describe(self, Tree tree, Text document, Text part, Text placeholder) except -1:
        """Fill the sentence's fields. OntoNotes has made-up trees over words with the tag XX."""
        cdef dict meta = tree._meta
        cdef NodeData* nodes = tree._nodes.data()
        cdef Text first_tag = nodes[tree._leaves[0]].category
        cdef size_t unknown_tags = 0, same_tags = 0
        cdef int at
        set_unescaped(&document, &tree._pool, document)
        meta["document"], meta["part"] = to_str(document), to_str(part)
        if self.opening is not None:
            meta["begin"] = self.opening
        for at in tree._leaves:
            unknown_tags += nodes[at].category.equals("XX")
            same_tags += nodes[at].category.same(first_tag)
        if same_tags == tree._leaves.size() and is_placeholder(first_tag):
            meta["untagged"] = to_str(first_tag)
            for at in tree._leaves:
                nodes[at].category = Text()
        if placeholder.size or nodes[1].category.equals("NOPARSE") or (
            2 * unknown_tags > tree._leaves.size() > 2
        ):
            meta["unparsed"] = to_str(placeholder)
        if not (self.has_wrapper or placeholder.size):
            meta["wrapper"] = "none"
        return 0
