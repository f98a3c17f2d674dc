"""Cut a bracket file into blocks of whole trees, and the comments between them.

The common case is settled here by counting brackets. Whatever leaves a doubt goes to `recovery`.
"""

from collections import deque

from treeconv.formats.brackets.lines cimport follow, opens_wrapper, skip_layout, tree_start
from treeconv.trees.phrases cimport Tree
from treeconv.trees.text cimport stripped, to_bytes

from treeconv.errors import InputError, SentenceError
from treeconv.formats.brackets.lines import COMMENT

cdef int RECENT = 30  # blocks that show how the file is laid out
cdef int HELD_BACK = 50  # the most trees that wait to be told from pieces of a broken one


cdef class BlockReader(Reader):
    """`margin` is the indentation of the last tree. `flush_trees` counts down from the last tree
    whose inner lines were not indented.
    """

    def __init__(self, source, format):
        super().__init__(source, format)
        self.ready, self.recent = deque(), deque(maxlen=RECENT)
        self.numbered = format == "discbracket"

    cpdef list trees(self, bytes block, int line, bint doubting):
        """The trees of a balanced block that begins in `line`. If `doubting`, None where some of
        its brackets may be words.
        """
        raise NotImplementedError

    def read(self):
        cdef Text line, text
        cdef Tree tree
        while not self.ready:
            self.mark()
            if not self.next_line(&line):
                if self.comment_end is not None:
                    cause = f"the comment that begins here lacks its {self.comment_end.decode()}"
                    raise InputError(cause, self.source.name, self.comment_line)
                return None
            text = line.tail(skip_layout(line, 0))
            if not text.size:
                if self.blank_lines:
                    tree = Tree.__new__(Tree)
                    tree.format = "blank"
                    return tree
            elif self.comment_end is None and tree_start(line) >= 0:
                self.unread(line)
                self.take()
            elif self.is_comment(to_bytes(stripped(text))):
                self.keep_line(line)
            else:
                self.sort_out()
            self.above = None if self.ready else to_bytes(line)
        found = self.ready.popleft()
        if isinstance(found, SentenceError):
            raise found
        return found

    cdef bint is_comment(self, bytes text) except -1:
        if self.comment_end is None:
            if text.startswith((b"/*", b"/~*")):
                self.comment_end = b"*/" if text.startswith(b"/*") else b"*~/"
                self.comment_line = self.line
            elif COMMENT.match(text):
                return True
            else:
                self.margin = -1  # it may be a label that has lost its bracket
                return not (b"(" in text or b")" in text)
        if self.comment_end in text:
            self.comment_end = None
        return True

    cdef take(self):
        cdef int count = self.count
        block = self.block()
        try:
            trees = None if block is None else self.trees(block, self.marked_line + 1, True)
        except SentenceError:
            trees = None
        if trees is None:
            self.count = count
            self.sort_out()
        else:
            self.ready.extend(trees)
            self.recent.append((self.above is not None, block))
            self.flush_trees -= self.flush_trees > 0

    cdef bytes block(self):
        """The lines up to where a tree closes and no piece of it follows; None if in doubt."""
        cdef Text line
        cdef int depth, indent, at, held = 0
        cdef bint after_blank = False, opens
        self.next_line(&line)
        indent, at = skip_layout(line, 0), tree_start(line)
        cdef bint wrapped = opens_wrapper(line.tail(at)), has_number = at > indent
        cdef int margin = indent if wrapped else min(indent, self.margin)
        if self.flush_trees:
            margin = -1
        depth = follow(line, at, 0, self.numbered)
        while depth >= 0 and self.next_line(&line):
            at = skip_layout(line, 0)
            opens = at < line.size and line.data[at] == c'('
            if not depth:
                held += 1
                if not line.tail(at).starts(")") and (
                    not opens or at <= margin or held == HELD_BACK or opens_wrapper(line.tail(at))
                ):
                    self.unread(line)
                    break
            elif opens:
                if after_blank or (at <= indent and not self.flush_trees):
                    return None
                if (wrapped or at <= indent) and opens_wrapper(line.tail(at)):
                    return None
            elif has_number and tree_start(line) >= 0:
                return None
            after_blank = at == line.size
            depth = follow(line, at, depth, self.numbered)
        if depth:
            return None
        self.margin = indent
        return to_bytes(self.since_mark())

    def following_line(self):
        cdef Text line
        return to_bytes(line) if self.next_line(&line) else None

    cdef sort_out(self):
        """Read one tree from the mark on, or give it up, and move past it."""
        from treeconv.formats.brackets.recovery import Recovery

        cdef Text line
        self.rewind()
        recovery = Recovery(self, self.marked_line + 1, self.above)
        self.ready.extend(recovery.results(self.recent))
        self.rewind()
        for _ in range(recovery.end):
            self.next_line(&line)
        self.margin = recovery.lines[0].indent
        if recovery.is_flush:
            self.flush_trees = RECENT - 1

    def attempt(self, bytes block, int line):
        """The trees of a block, for `recovery`. A failure leaves the count as it was."""
        cdef int count = self.count
        try:
            trees = self.trees(block, line, False)
        except SentenceError:
            self.count = count
            raise
        self.recent.append((self.above is not None, block))
        return trees

    def give_up(self, str cause, int line, str name):
        """The error for a broken tree, which counts as a sentence."""
        self.count += 1
        return SentenceError(cause, self.source.name, line, name or str(self.count))
