"""What phrase-structure and dependency sentences have in common."""

import re
from array import array
from importlib import import_module
from itertools import chain

from treeconv.errors import SentenceError, SizeError, UsageError
from treeconv.formats.registry import FORMATS, NO_FORMAT

TOO_LARGE = f"more than {<int>MAX_WORDS:,} words or {<int>MAX_PHRASES:,} phrases in one sentence"
MOST_NODES = MAX_NODES

NEWDOC_ID = re.compile(r"^# ?newdoc(?:[ \t]+id)?[ \t]*=[ \t]*(.*\S)", re.MULTILINE)
cdef int PAIR = 16  # bytes of a word's offsets


cdef object edits(str module):
    """Return a module of edits. Those build on the classes of trees, and so are imported late."""
    return import_module(f"treeconv.trees.{module}")


cdef class Sentence:
    """The base class of `Tree` and `DependencyTree`. Its `len` is its number of overt words.

    Attributes:
        words: The overt words.
        tags: Their part-of-speech tags.
        file: The file that it was read from, or None.
        line: The line at which it begins there, or 0.
        number: Its position in that file, from 1.
        format: The format that it was read from, or None. In `jsonl`, the one that it had before.
    """

    def __cinit__(self):
        self._meta = {}

    cdef void derive_from(self, Sentence origin):
        self._origin = origin
        self._id = origin._id
        self.file = origin.file
        self.line = origin.line
        self.number = origin.number
        self.format = origin.format
        self._document = origin._document
        self._sample = origin._sample
        self._source = origin._source
        self._source_tree = origin._source_tree
        self._provenance = origin._provenance
        self._offsets = origin._offsets

    cdef int check_size(self, size_t words, size_t phrases) except -1:
        if words > MAX_WORDS:
            raise SizeError(*self._error(f"more than {MAX_WORDS:,} words in one sentence").args)
        if phrases > MAX_PHRASES:
            cause = f"more than {MAX_PHRASES:,} phrases or levels in one sentence"
            raise SizeError(*self._error(cause).args)
        return 0

    @property
    def id(self):
        """The sentence's id, or None. A new one is written wherever the format has ids."""
        return self._id

    @id.setter
    def id(self, id):
        if not (id is None or isinstance(id, str)):
            raise UsageError(f"the id must be a string or None, not {type(id).__name__}")
        if id is not None and not (id.isprintable() and id == id.strip()):
            raise self._error(f"an id is one line without space around it, not {id!r}")
        if (id or None) != self._id:
            self._rename(id or None)
            self._id = id or None

    @property
    def document(self):
        """The id of the document that the sentence is from, or None."""
        if self._provenance is not None and self._provenance.document is not None:
            return self._provenance.document
        found = NEWDOC_ID.search(self._meta.get("newdoc", ""))
        return found[1] if found else self._meta.get("document")

    @property
    def offsets(self):
        """Where each word starts and ends in the running text that it is from, in characters."""
        if self._offsets is None:
            return self._offsets_in_columns()
        numbers = memoryview(self._offsets).cast("q")
        return list(zip(numbers[::2], numbers[1::2]))

    @property
    def _traits(self):
        """What the sentence's format has declared about itself.

        This runs no Python code, which would let another thread see an edit half done.
        """
        return FORMATS.get(self.format, NO_FORMAT)

    @property
    def _file_format(self):
        """The format of the sentence's file, which in JSON Lines is not the sentence's own."""
        return (self._provenance and self._provenance.file_format) or self.format

    def _offsets_in_columns(self):
        return None

    def _keep_offsets(self, positions):
        """Keep the offsets of the words at these positions, which count from 0."""
        offsets = self._offsets
        if offsets is not None:
            self._offsets = b"".join([offsets[PAIR * i:PAIR * (i + 1)] for i in positions])

    def _set_offsets(self, pairs):
        """Give the words these offsets, or none."""
        self._offsets = None if pairs is None else array("q", chain(*pairs)).tobytes()

    def __copy__(self):
        return self.copy()

    def __deepcopy__(self, _):
        return self.copy()

    def __reduce__(self):
        from treeconv.trees.packing import packed, unpacked

        return unpacked, packed(self)

    def __eq__(self, other):
        """Return whether two sentences say the same, wherever they were read."""
        return type(other) is type(self) and self._contents() == other._contents()

    def __hash__(self):
        return hash(tuple(self.words))

    def _error(self, str cause, int line=0):
        name = self._id or (str(self.number) if self.number else None)
        return SentenceError(cause, self.file, line or self.line, name)

    def _repr_svg_(self):
        from treeconv.drawing import draw

        return draw(self, "svg")
