"""Read the CoNLL formats and tokenized text, and write CoNLL-U and CoNLL-X."""

import re

from treeconv.formats.common.base cimport Reader, Writer
from treeconv.formats.conll.comments cimport Sections, is_comment
from treeconv.formats.layout.source_text cimport END_OF_LINE
from treeconv.trees.dependencies cimport DependencyTree, Row
from treeconv.trees.text cimport Buffer, Text, is_space, stripped, to_bytes, to_str, view

from treeconv.errors import InputError
from treeconv.formats.conll.comments import CommentKeeper
from treeconv.notes import counted
from treeconv.trees.context import Document
from treeconv.trees.escapes import join_fields, split_fields

COLUMNS_LINE = re.compile(r"^#\s*global\.columns\s*=(.*)\n", re.MULTILINE)
HEADER_LINE = re.compile(r"^# treeconv\.header = (.*)\n", re.MULTILINE)


def header_line(document):
    """Return the comment in which an encoded sentence carries the header of its source file."""
    return "# treeconv.header = " + join_fields({"From": document.format, "Text": document.header})


def document_in(str comments):
    """Return the Document that `header_line` has written among the comments, or None."""
    found = HEADER_LINE.search(comments)
    fields = found and split_fields(found[1].strip())
    return found and Document(fields.get("From"), fields.get("Text", ""))


cdef inline bint is_extra_id(Text id) noexcept:
    """Return whether `id` is a multiword token's 3-4 or an empty node's 3.1."""
    cdef int split = min(id.find(c'-'), id.find(c'.'))
    return split < id.size and id.head(split).number() >= 0 and id.tail(split + 1).number() >= 0


cdef inline bint names_the_columns(Text comment) noexcept:
    cdef int at
    for at in range(1, min(comment.size, 5)):
        if comment.tail(at).starts("global.columns"):
            return True
    return False


cdef class ConllReader(Reader):
    """Reads a sentence from each block of lines, in any of the CoNLL formats."""

    cdef public bint any_range  # accept numbers that are no word of the sentence as heads
    cdef public bint any_heads  # accept anything
    cdef object columns  # None for the usual ten
    cdef Sections sections

    def __init__(self, source, format):
        super().__init__(source, format)
        self.sections = Sections()
        if format in ("conll2009", "corenlp"):
            from treeconv.formats.conll.columns import FIXED, columns_named

            self.columns = columns_named(FIXED[format])

    def read(self):
        cdef Text line
        cdef int lines = 0
        cdef bint has_rows = False, names_columns = False
        self.mark()
        while self.next_line(&line):
            if not stripped(line).size:
                if has_rows or (lines and self.is_wordless()):
                    self.unread(line)
                    break
                if not lines:
                    self.mark()
                    continue
            if not line.starts("#"):
                has_rows |= stripped(line).size > 0
            elif not has_rows:
                names_columns |= names_the_columns(line)
            lines += 1
        if not lines or not (has_rows or self.count or self.is_wordless()):
            return None
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        cdef Text block = self.since_mark()
        cdef int start = self.marked_line + 1
        self.locate(tree, start, 0, self.line, END_OF_LINE)
        if names_columns:
            text = self.without_header(to_str(block))
            start += view(text).size < block.size
            block = view(text)
        self.begin(tree, start)
        tree.check_size(lines // 2, 0)
        tree._rows.reserve(lines)
        if self.columns is not None:
            text = self.translated(tree, to_str(block))
            block = view(text)
        self.read_rows(tree, tree._pool.keep(block))
        tree.check_size(tree._rows.size(), 0)
        self.sections.place(tree)
        return tree

    cdef str without_header(self, str block):
        """Obey the line of CoNLL-U Plus that names the columns, and take it out."""
        from treeconv.formats.conll.columns import STANDARD, columns_named

        found = COLUMNS_LINE.search(block)
        if not found:
            return block
        names = " ".join(found[1].split())
        if names == STANDARD:
            self.columns, self.format = None, "conllu"
            if found.start():
                return block
        else:
            self.columns, self.format = columns_named(names), "conllup"
            if not self.columns.places[1]:
                cause = "global.columns names no FORM column"
                raise InputError(cause, self.source.name, self.marked_line + 1)
        self.document = Document(self.format, found[0] if names == STANDARD else "")
        return block[:found.start()] + block[found.end():]

    cdef str translated(self, DependencyTree tree, str block):
        from treeconv.formats.conll.columns import RowError

        tree._meta = {"columns": self.columns.text, "rows": block}
        try:
            return self.columns.translated(block)
        except RowError as error:
            raise tree._error(error.args[0], tree.line + error.args[1]) from None

    cdef bint is_wordless(self):
        """Return whether the comments above a blank line are a sentence.

        Otherwise they belong to the next.
        """
        comments = to_str(self.since_mark())
        return "# treeconv =" in comments or "# sent_id" in comments

    cdef int read_rows(self, DependencyTree tree, Text block) except -1:
        """Fill a sentence from its lines in CoNLL-U's ten columns."""
        cdef Text[10] cells
        cdef int[9] tabs
        cdef const char* at = block.data
        cdef const char* end = at + block.size
        cdef const char* above = at
        cdef Text line
        cdef Row* row
        cdef int number = tree.line - 1, count, i, start
        while at < end:
            line = Text(at, Text(at, end - at).find(c'\n'))
            at += line.size + 1
            number += 1
            if line.starts("#") or not stripped(line).size:
                if line.starts("# sent_id") and is_comment(line, "sent_id"):
                    line.take(c'=')
                    tree._id = to_str(stripped(line)) or None
                elif line.starts("# treeconv.header = "):
                    tree._document = self.document = document_in(to_str(line) + "\n")
                continue
            count, start = line.find_all(c'\t', tabs, 9), 0
            for i in range(min(count, 9)):
                cells[i] = line.part(start, tabs[i])
                start = tabs[i] + 1
            cells[min(count, 9)] = line.tail(start)
            if count > 9 and stripped(cells[9]).find(c'\t') == stripped(cells[9]).size:
                cells[9] = stripped(cells[9])  # tabs at the end of the line
            elif count == 7 and self.format == "conllx":
                cells[8] = cells[9] = Text("_")
                tree._meta["width"] = "8"
            elif count != 9:
                cause = f"expected 10 columns parted by tabs, found {count + 1}"
                if count > 2 and self.count == 1:
                    cause += "; a first line `# global.columns = ID FORM …` can name others"
                raise tree._error(cause, number)
            if stripped(cells[0]).number() != <int>tree._rows.size() + 1:
                if is_extra_id(cells[0]):
                    continue
                cause = f"expected word {tree._rows.size() + 1}, found the ID {to_str(cells[0])!r}"
                raise tree._error(cause, number)
            row = tree.add(cells[1])
            row.before = Text(above, line.data - above)
            above = at
            row.lemma, row.upos, row.xpos, row.feats = cells[2], cells[3], cells[4], cells[5]
            row.label, row.deps, row.misc = cells[7], cells[8], cells[9]
            row.head = stripped(cells[6]).number()
            if row.head < 0 and not cells[6].equals("_") and not self.any_heads:
                raise tree._error(f"the HEAD {to_str(cells[6])!r} is not a word number", number)
        tree._after = Text(above, end - above)
        count = tree._rows.size()
        for i in range(0 if self.any_heads or self.any_range else count):
            if tree._rows[i].head > count:
                words = counted(count, "word")
                cause = f"the HEAD {tree._rows[i].head} is outside the sentence of {words}"
                raise tree._error(cause, tree._word_lines()[i])
        return 0


cdef class TextReader(Reader):
    """Reads tokenized text: one sentence to a line, with white space between its words."""

    def read(self):
        cdef Text line
        cdef int start, end = 0
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        while not stripped(line).size:
            self.mark()
            if not self.next_line(&line):
                return None
            if not stripped(line).size:
                self.source.notes.count("empty lines skipped")
        self.begin(tree, self.line)
        line = tree._pool.keep(stripped(line))
        while end < line.size:
            start = end
            while end < line.size and not is_space(line.data[end]):
                end += 1
            if end > start:
                tree.add(line.part(start, end))
                tree.check_size(tree._rows.size(), 0)
            end += 1
        return tree


cdef int put_row(Buffer* out, int id, Row* row, bint narrow) except -1:
    out.number(id)
    out.cell(row.form)
    out.cell(row.lemma)
    out.cell(row.upos)
    out.cell(row.xpos)
    out.cell(row.feats)
    out.byte(c'\t')
    if row.head < 0:
        out.byte(c'_')
    else:
        out.number(row.head)
    out.cell(row.label)
    if not (narrow and row.deps.equals("_") and row.misc.equals("_")):
        out.cell(row.deps)
        out.cell(row.misc)
    out.byte(c'\n')


cdef class ConllWriter(Writer):
    """Writes CoNLL-U and CoNLL-X. The last two columns are DEPS and MISC in the first, but PHEAD
    and PDEPREL in the second.
    """

    cdef object comment_keeper

    def put(self, DependencyTree tree not None, /):
        cdef int i
        cdef Row row
        cdef bint is_conllx = self.format == "conllx"
        cdef bint changes_format = is_conllx != (tree.format == "conllx")
        if is_conllx and changes_format and not tree._rows.size():
            self.notes.count("sentences without words dropped, which conllx cannot hold")
            return
        cdef bint narrow = is_conllx and "width" in tree._meta
        if "columns" in tree._meta:
            from treeconv.formats.conll.columns import count_unused

            count_unused(tree, self.format, self.notes)
        self.begin_sentence()
        document = tree._document
        if document is not None and document.format == "conllu":
            self.put_columns_line(self.new_header(tree))
        elif document is not None and document.header and not is_conllx:
            tree = self.with_header_once(tree)
        if not is_conllx:
            if self.comment_keeper is None:
                self.comment_keeper = CommentKeeper(self.notes, self.opens_documents)
            tree = self.comment_keeper.fitted(tree, self.is_copying)
        for i in range(<int>tree._rows.size()):
            row = tree._rows[i]
            self.put_lines(row.before, is_conllx and changes_format)
            if changes_format:
                self.drop_cell(&row.deps, "DEPS" if is_conllx else "PHEAD")
                self.drop_cell(&row.misc, "MISC" if is_conllx else "PDEPREL")
            put_row(&self.out, i + 1, &row, narrow)
        self.put_lines(tree._after, is_conllx and changes_format)
        self.out.byte(c'\n')
        self.end_sentence(tree)

    cdef put_columns_line(self, str line):
        """Write `# global.columns`, which may only be the first line of a file."""
        if line and (self.count == 1 or self.is_copying):
            self.put_text(line)

    cdef DependencyTree with_header_once(self, DependencyTree tree):
        """Put an encoded file's header on whichever of its sentences is written first."""
        comments = to_bytes(tree.header())
        if (b"# treeconv.header = " in comments) == self.is_new_document:
            return tree
        if self.is_new_document:
            is_encoded = b"# treeconv =" in comments
            return tree._with_comment(header_line(tree._document)) if is_encoded else tree
        tree = tree.copy()
        if tree._rows.size():
            rest = HEADER_LINE.sub("", comments.decode())
            tree._rows[0].before = tree._pool.keep(view(rest))
        return tree

    cdef int drop_cell(self, Text* cell, str name) except -1:
        if not cell.equals("_"):
            self.notes.count(f"{name} values dropped, which {self.format} cannot hold")
            cell[0] = Text("_")
        return 0

    cdef int put_lines(self, Text lines, bint drop) except -1:
        cdef Text line
        while drop and lines.size:
            line = lines.take(c'\n')
            id = to_str(line.take(c'\t'))
            kind = (
                "comments" if id.startswith("#") or not id
                else "multiword tokens" if "-" in id else "empty nodes"
            )
            self.notes.count(f"{kind} dropped, which conllx cannot hold")
        if lines.size:
            self.out.put(lines)
        return 0


def sentence_block(DependencyTree tree not None):
    """Return the sentence as CoNLL-U, without the blank line that ends it."""
    cdef Buffer out
    cdef int i
    for i in range(<int>tree._rows.size()):
        out.put(tree._rows[i].before)
        put_row(&out, i + 1, &tree._rows[i], False)
    out.put(tree._after)
    return to_str(out.text())
