"""Let each sentence keep the text that it was read from, and the text on both sides of it.

Readers only note where a sentence begins and ends. The sentence refers to the chunks of the file
that hold those lines, and its text is cut out of them when a writer asks for it. The chunks are in
UTF-8, but still have the file's own line ends and byte-order marks.
"""

from collections import deque

cimport cython

from treeconv.trees.fingerprints cimport storage_fingerprint
from treeconv.trees.text cimport Text

from treeconv.trees.context import SharedState

cdef Position FILE_START = Position(0, 0), FILE_END = Position(-1, 0)


class SourceFile(SharedState):
    """What the sentences of one file share of its layout.

    `opening` is the text above its first sentence. `ends_lines_with_cr` says that a carriage return
    alone ends its lines, in which case the chunks have line feeds instead.
    """

    def __init__(self):
        self.format = None
        self.encoding = "utf-8"
        self.ends_lines_with_cr = False
        self.opening = b""


@cython.final
cdef class Chunk:
    """Some whole lines of a file."""

    cdef Py_ssize_t offset(self, Position position) except -1:
        """Return where a position is in the text, or the nearer end if it lies outside."""
        cdef Text text = Text(self.text, len(self.text)), line
        cdef int number = position.line - self.first_line, at = 0
        if position.line < 0 or number >= self.line_count:
            return text.size
        if number < 0:
            return 0
        if self.line_starts.empty():
            while at <= text.size:
                self.line_starts.push_back(at)
                at = text.find(c'\n', at) + 1
            self.line_starts.push_back(at)
        at = self.line_starts.at(number)
        line = text.part(at, self.line_starts.at(number + 1) - 1)
        if line.starts(b"\xef\xbb\xbf"):
            at, line = at + 3, line.tail(3)
        if position.column != END_OF_LINE:
            return at + min(position.column, line.size)
        while line.ends("\r") or line.ends("\x1a"):
            line = line.head(line.size - 1)
        return at + line.size


@cython.final
cdef class SourceText:
    """Where one sentence stands in its file, and what it was like when it was read."""

    cdef bytes between(self, Position start, Position end):
        cdef Chunk chunk
        if len(self.chunks) == 1:
            chunk = self.chunks[0]
            return chunk.text[chunk.offset(start):chunk.offset(end)]
        return b"".join([
            chunk.text[chunk.offset(start):chunk.offset(end)] for chunk in self.chunks
        ])

    cdef bytes before(self):
        """Return the text from the end of the previous sentence to the start of this one."""
        return self.parts[0] if self.parts else self.between(self.previous_end, self.start)

    cdef bytes text(self):
        return self.parts[1] if self.parts else self.between(self.start, self.end)

    cdef bytes after(self):
        """Return the text from the end of this sentence to the start of the next one."""
        return self.parts[2] if self.parts else self.between(self.end, self.next_start)

    cpdef note_state(self, Sentence sentence):
        """Remember the sentence as it is now as the one that the text describes."""
        self.fingerprint = storage_fingerprint(sentence)
        self.id, self.document = sentence._id, sentence._document
        self.meta = dict(sentence._meta)

    cpdef bint is_unchanged(self, Sentence sentence) except -1:
        return (
            self.fingerprint == storage_fingerprint(sentence) and self.id == sentence._id
            and self.meta == sentence._meta
        )

    def __reduce__(self):
        positions = self.previous_end, self.start, self.end, self.next_start
        parts = self.before(), self.text(), self.after()
        state = self.id, self.meta, self.document, self.follows_broken, self.precedes_broken
        return _unpickled, (self.file, positions, parts, state)


def _unpickled(file, positions, parts, state):
    cdef SourceText source = SourceText()
    source.file, source.parts = file, parts
    source.previous_end, source.start, source.end, source.next_start = positions
    source.id, source.meta, source.document, source.follows_broken, source.precedes_broken = state
    return source


@cython.final
cdef class Recorder:
    """Holds the chunks of a file that is being read, until their sentences have taken them."""

    cdef readonly object file
    cdef object chunks
    cdef tuple latest  # the chunks of the latest sentence, which the next one mostly shares

    def __init__(self):
        self.file, self.chunks, self.latest = SourceFile(), deque(), ()

    def add(self, bytes text not None, int first_line, int line_count):
        cdef Chunk chunk = Chunk()
        chunk.text, chunk.first_line, chunk.line_count = text, first_line, line_count
        self.chunks.append(chunk)

    def link(self, Sentence previous, Sentence following, bint has_broken_between):
        """Give two neighbours the text between them. None stands for an end of the file."""
        cdef SourceText left = None if previous is None else previous._source
        cdef SourceText right = None if following is None else following._source
        if right is not None:
            right.file, right.follows_broken = self.file, has_broken_between
            right.previous_end = FILE_START if left is None else left.end
        if left is None:
            self.file.format = None if following is None else following._file_format
            return
        left.next_start = FILE_END if right is None else right.start
        left.precedes_broken = has_broken_between
        left.chunks = self.chunks_from(left.previous_end.line, left.next_start.line)
        if not left.previous_end.line and not left.follows_broken:
            self.file.opening = left.before()

    cdef tuple chunks_from(self, int first_line, int last_line):
        """Return the chunks that hold these lines, and forget the earlier ones."""
        cdef Chunk chunk = self.chunks[0]
        while chunk.first_line + chunk.line_count <= first_line:
            self.chunks.popleft()
            chunk = self.chunks[0]
        if not 0 <= last_line < chunk.first_line + chunk.line_count:
            return tuple([
                chunk for chunk in self.chunks if last_line < 0 or chunk.first_line <= last_line
            ])
        if not self.latest or self.latest[0] is not chunk:
            self.latest = (chunk,)
        return self.latest
