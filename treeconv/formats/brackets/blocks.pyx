"""Cut a bracket file into blocks of whole trees, and the comments between them.

Counting brackets settles the common case here. Whatever leaves a doubt goes to `recovery.py`.
"""

from collections import deque

from treeconv.formats.brackets.lines cimport (
    bracket_depth_after,
    opens_wrapper,
    skip_layout,
    tree_start,
)
from treeconv.trees.phrases cimport Tree
from treeconv.trees.sentence cimport MAX_NODES, MAX_PHRASES
from treeconv.trees.text cimport stripped, to_bytes

from treeconv.errors import InputError, SentenceError, SizeError
from treeconv.formats.brackets.lines import COMMENT
from treeconv.trees.sentence import TOO_LARGE

cdef int RECENT = 30  # blocks that show how the file is laid out
cdef int DEEPEST = MAX_PHRASES + 10  # with the wrapper, a word and its annotations
cdef int HELD_BACK = 50  # the most trees that wait to be told from pieces of a broken one


cdef class BlockReader(Reader):
    """A reader that finds where each tree ends. A subclass builds the trees.

    `margin` is the indentation of the last tree. `unindented_trees` counts down from the last tree
    whose inner lines were not indented.
    """

    def __init__(self, source, format):
        super().__init__(source, format)
        self.ready, self.recent = deque(), deque(maxlen=RECENT)
        self.numbered = format == "discbracket"

    cpdef list trees(self, bytes block, int line, bint is_first_attempt):
        """Return the trees of a balanced block that begins in `line`.

        On a first attempt, return None where some of its brackets may be words.
        """
        raise NotImplementedError

    def read(self):
        cdef Text line, text
        cdef Tree tree
        if self.unfinished_depth:
            self.skip_rest_of_tree()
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
                self.read_with_recovery()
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
        """Read the trees of the next block, by recovery if its brackets leave a doubt."""
        cdef int count = self.count
        block = self.block()
        try:
            trees = None if block is None else self.trees(block, self.marked_line + 1, True)
        except SizeError as error:
            if self.count == count + 1:  # recovery would only take long to find the same
                self.ready.append(error)
                return
            trees = None
        except SentenceError:
            trees = None
        if trees is None:
            self.count = count
            self.read_with_recovery()
        else:
            self.ready.extend(trees)
            self.recent.append((self.above is not None, block))
            self.unindented_trees -= self.unindented_trees > 0

    cdef bytes block(self):
        """Return the lines up to where a tree closes and no piece of it follows, or None if in
        doubt.
        """
        cdef Text line
        cdef int depth, indent, at, held = 0
        cdef bint after_blank = False, opens
        self.next_line(&line)
        indent, at = skip_layout(line, 0), tree_start(line)
        cdef bint wrapped = opens_wrapper(line.tail(at)), has_number = at > indent
        cdef int margin = indent if wrapped else min(indent, self.margin)
        if self.unindented_trees:
            margin = -1
        depth = bracket_depth_after(line, at, 0, self.numbered)
        while 0 <= depth <= DEEPEST and self.next_line(&line):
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
                if after_blank or (at <= indent and not self.unindented_trees):
                    return None
                if (wrapped or at <= indent) and opens_wrapper(line.tail(at)):
                    return None
            elif has_number and tree_start(line) >= 0:
                return None
            after_blank = at == line.size
            depth = bracket_depth_after(line, at, depth, self.numbered)
        if depth:
            return None
        self.margin = indent
        return to_bytes(self.since_mark())

    def following_line(self):
        cdef Text line
        return to_bytes(line) if self.next_line(&line) else None

    cdef read_with_recovery(self):
        """Read one tree from the mark on, or give it up as broken, and move past it."""
        cdef Text line
        self.has_recovered = True
        if self.is_too_large(self.since_mark()):
            self.count += 1
            cause = f"{TOO_LARGE}, or a closing bracket is missing"
            place = self.source.name, self.marked_line + 1, str(self.count)
            self.ready.append(SizeError(cause, *place))
            line = last_line(self.since_mark())
            if self.line > self.marked_line + 1 and begins_next_tree(line):
                self.unread(line)
                self.unfinished_depth = 0
            return
        from treeconv.formats.brackets.recovery import Recovery

        self.rewind()
        recovery = Recovery(self, self.marked_line + 1, self.above)
        self.ready.extend(recovery.results(self.recent))
        self.rewind()
        for _ in range(recovery.end):
            self.next_line(&line)
        self.margin, self.unfinished_depth = recovery.lines[0].indent, recovery.open_brackets
        if recovery.is_unindented:
            self.unindented_trees = RECENT - 1

    cdef bint is_too_large(self, Text text) noexcept:
        """Return whether the text holds a tree beyond the limits, and if so, note how deep it ends.

        A wrapper begins another tree, even if the one before it lacks a closing bracket.
        """
        cdef int at, depth = 0, brackets = 0
        cdef bint is_beyond = False
        for at in range(text.size if text.size > MAX_PHRASES else 0):
            if text.data[at] == c')':
                depth = max(depth - 1, 0)
            elif text.data[at] == c'(':
                if not depth or (depth < 100 and opens_wrapper(text.tail(at))):
                    brackets = 0
                depth, brackets = depth + 1, brackets + 1
                is_beyond |= depth > DEEPEST or brackets > MAX_NODES
        self.unfinished_depth = depth if is_beyond else 0
        return is_beyond

    cdef skip_rest_of_tree(self):
        """Pass over the remaining lines of a tree that was too large."""
        cdef Text line
        cdef int depth = self.unfinished_depth
        self.unfinished_depth = 0
        self.mark()
        while depth and self.next_line(&line):
            if begins_next_tree(line) or (depth < 0 and tree_start(line) >= 0):
                self.unread(line)
                break
            depth += line.count(c'(') - line.count(c')')
            self.mark()

    def attempt(self, bytes block, int line):
        """Return the trees of a block, for `Recovery`.

        A failure leaves the sentence count as it was.
        """
        cdef int count = self.count
        try:
            trees = self.trees(block, line, False)
        except SentenceError:
            self.count = count
            raise
        self.recent.append((self.above is not None, block))
        return trees

    def give_up(self, str cause, int line, str name):
        """Return the error for a broken tree, which counts as a sentence."""
        self.count += 1
        return SentenceError(cause, self.source.name, line, name or str(self.count))


cdef bint begins_next_tree(Text line) except -1:
    """Return whether a line surely begins a tree, even though the one before it is still open."""
    return line.starts("(") and (opens_wrapper(line) or not bracket_depth_after(line, 0, 0, False))


cdef Text last_line(Text lines) noexcept:
    """Return the last of the lines, without its line break."""
    cdef int start = lines.size - 1
    while start and lines.data[start - 1] != c'\n':
        start -= 1
    return lines.part(start, lines.size - 1)
