"""Read Malt-TAB and the MST parser's format. The field `width` notes fewer than four columns."""

from treeconv.formats.common.cells cimport split_at_spaces, split_at_tabs
from treeconv.formats.layout.source_text cimport END_OF_LINE
from treeconv.trees.dependencies cimport Row
from treeconv.trees.text cimport otherwise, stripped, to_str

from treeconv.notes import counted


cdef class BlockReader(Reader):
    """Reads a dependency tree from each run of lines that are not blank."""

    def read(self):
        cdef Text line
        cdef int lines = 0
        self.mark()
        while self.next_line(&line):
            if stripped(line).size:
                lines += 1
            elif lines:
                self.unread(line)
                break
            else:
                self.mark()
        if not lines:
            return None
        cdef DependencyTree tree = DependencyTree.__new__(DependencyTree)
        self.begin(tree, self.marked_line + 1)
        self.locate(tree, tree.line, 0, self.line, END_OF_LINE)
        self.read_block(tree, tree._pool.keep(self.since_mark()))
        return tree

    cdef int read_block(self, DependencyTree tree, Text block) except -1:
        raise NotImplementedError

    cdef int split(self, Text line) except -1:
        """Cut a line into `cells`: at its tabs, or if it has none, at its spaces."""
        line = stripped(line)
        if line.find(c'\t') < line.size:
            return split_at_tabs(line, self.cells)
        return split_at_spaces(line, self.cells)

    cdef int head_in(self, DependencyTree tree, Text cell, int words, int line) except -2:
        cdef int head = cell.number()
        if head < 0 and not (cell.equals("_") or self.any_heads):
            raise tree._error(f"the head {to_str(cell)!r} is not a word number", line)
        if head > words and not (self.any_heads or self.any_range):
            cause = f"the head {head} is outside the sentence of {counted(words, 'word')}"
            raise tree._error(cause, line)
        return head


cdef class MaltTabReader(BlockReader):
    """Reads a line for each word, with its form and tag, and perhaps its head and its label.

    If the root has the head -1, the words count from 0. The field `base` then notes that.
    """

    cdef int read_block(self, DependencyTree tree, Text block) except -1:
        cdef int words = block.count(c'\n'), width = 0, line, i
        cdef vector[int] roots
        cdef Row* row
        tree.check_size(words, 0)
        tree._rows.reserve(words)
        for line in range(tree.line, tree.line + words):
            self.split(block.take(c'\n'))
            if line == tree.line:
                width = self.cells.size()
            if <int>self.cells.size() != width or not 2 <= width <= 4:
                expected = width if 2 <= width <= 4 else "2 to 4"
                raise tree._error(f"expected {expected} columns, found {self.cells.size()}", line)
            row = tree.add(self.cells[0])
            row.xpos = otherwise(self.cells[1], "_")
            if width > 2 and self.cells[2].equals("-1"):
                roots.push_back(line - tree.line)
            elif width > 2:
                row.head = self.head_in(tree, self.cells[2], words - (roots.size() > 0), line)
            if width > 3:
                row.label = self.cells[3]
        if width < 4:
            tree._meta["width"] = str(width)
        if roots.size():
            tree._meta["base"] = "0"
            for i in range(words):
                if tree._rows[i].head == words and not (self.any_heads or self.any_range):
                    cause = f"the head {words} is outside the sentence, whose words count from 0"
                    raise tree._error(cause, tree.line + i)
                tree._rows[i].head += tree._rows[i].head >= 0
            for i in roots:
                tree._rows[i].head = 0
        return 0


cdef class MstReader(BlockReader):
    """Reads a line of words, one of tags, perhaps one of labels, and one of heads."""

    cdef int read_block(self, DependencyTree tree, Text block) except -1:
        cdef int lines = block.count(c'\n'), line, words, i
        cdef Text heads = stripped(block.head(block.size - 1)), text
        if not 3 <= lines <= 4:
            raise tree._error(f"expected 3 or 4 lines in a sentence, found {lines}")
        while heads.find(c'\n') < heads.size:
            heads.take(c'\n')
        self.split(heads)
        words = self.cells.size()
        tree.check_size(words, 0)
        tree._rows.reserve(words)
        for i in range(words):
            tree.add(Text()).head = self.head_in(tree, self.cells[i], words, tree.line + lines - 1)
        for line in range(lines - 1):
            text = stripped(block.take(c'\n'))
            if words == 1:  # the word may have a space in it
                split_at_tabs(text, self.cells)
            else:
                self.split(text)
            if <int>self.cells.size() != words:
                cause = f"expected {counted(words, 'column')}, found {self.cells.size()}"
                raise tree._error(cause, tree.line + line)
            for i in range(words):
                if line == 0:
                    tree._rows[i].form = otherwise(self.cells[i], "-U+-")
                elif line == 1:
                    tree._rows[i].xpos = otherwise(self.cells[i], "_")
                else:
                    tree._rows[i].label = otherwise(self.cells[i], "_")
        if lines < 4:
            tree._meta["width"] = "3"
        return 0
