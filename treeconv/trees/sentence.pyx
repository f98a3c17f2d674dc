"""What phrase-structure and dependency sentences have in common."""

from treeconv.errors import SentenceError


cdef class Sentence:
    """A sentence with its id and the place it was read from.

    `_meta` holds what a file says about the sentence as a whole, for the writer of the same
    format; docs/encodings.md lists the keys. `_document` is what it shares with the other
    sentences of its file, and `_sample` what it shares with those of its treebank.
    """

    def __cinit__(self):
        self._meta = {}

    cdef void derive_from(self, Sentence origin):
        self._origin = origin
        self.id = origin.id
        self.file = origin.file
        self.line = origin.line
        self.number = origin.number
        self.format = origin.format
        self._document = origin._document
        self._sample = origin._sample
        self._offsets = origin._offsets

    cdef int check_size(self, size_t words, size_t phrases) except -1:
        if words > MAX_WORDS:
            raise self._error(f"more than {MAX_WORDS:,} words in one sentence")
        if phrases > MAX_PHRASES:
            raise self._error(f"more than {MAX_PHRASES:,} phrases or levels in one sentence")
        return 0

    @property
    def offsets(self):
        """Where each word starts and ends in the running text that it is from, in characters."""
        if self._offsets is None:
            return None
        numbers = memoryview(self._offsets).cast("q")
        return list(zip(numbers[::2], numbers[1::2]))

    def __eq__(self, other):
        """Whether two sentences say the same, wherever they were read."""
        return type(other) is type(self) and self._facts() == other._facts()

    def __hash__(self):
        return hash(tuple(self.words))

    def _error(self, str cause, int line=0):
        name = self.id or (str(self.number) if self.number else None)
        return SentenceError(cause, self.file, line or self.line, name)

    def _repr_svg_(self):
        from treeconv.drawing import draw

        return draw(self, "svg")
