"""Read a large file in parts, each of which can be read without those before it.

A part is read behind the file's *lead-in*, which is its header and its first sentences. That gives
the reader what it knows about the whole file. If a part changes that knowledge, or has anything to
report, `NotDivisibleError` says that the file must be read from its beginning after all.
"""

import io
import os
import re
from collections.abc import Iterable
from typing import NamedTuple

from treeconv.formats import registry
from treeconv.formats.io.reading import open_reader, sentences_of, switch_on
from treeconv.formats.io.source import Source, is_compressed
from treeconv.notes import Notes
from treeconv.trees.sentence import Sentence

PART_BYTES = 1 << 19
_BYTES_PER_WORD = 12  # a file with several times as many gets parts that much larger
_MOST_ENLARGED = 4
_MANY_PARTS = 64  # enlarging leaves at least so many
_LEAD_IN_BYTES = 1 << 10  # at least
_SEARCHED_BYTES = 1 << 16  # for the end of a sentence; a part without one there joins the previous


class NotDivisibleError(Exception):
    """Reading a file in parts might give another result than reading it whole."""


class Part(NamedTuple):
    """The sentences of one part. It fits behind the part whose `end` equals its `start`."""

    sentences: list[Sentence]
    start: object
    end: object
    characters: int = 0  # of running text, in which the sentences' offsets count from the part


class PlainFile:
    """A regular file in UTF-8 that is not compressed, so that any range of it can be read."""

    def __init__(self, path: str, encoding: str | None) -> None:
        self.path, self.size = path, os.path.getsize(path)
        if is_compressed(self.read(0, 8)):
            raise NotDivisibleError
        self.source = Source(path, encoding, Notes())
        if not self.source.is_utf8:
            raise NotDivisibleError

    def read(self, start: int, end: int) -> bytes:
        with open(self.path, "rb") as file:
            file.seek(start)
            return file.read(max(end - start, 0))

    def boundary_behind(self, start: int, sentence_end: re.Pattern[bytes]) -> int | None:
        """Return where the first sentence that ends behind `start` does so, unless that is far."""
        if start >= self.size:
            return self.size
        found = sentence_end.search(self.read(start, start + _SEARCHED_BYTES))
        return start + found.end() if found else None


class LineParts:
    """Cuts a file into a lead-in and `count` parts, behind matches of `sentence_end`."""

    def __init__(self, file: PlainFile, sentence_end: bytes) -> None:
        self.file, self.sentence_end = file, re.compile(sentence_end)
        if (end := file.boundary_behind(_LEAD_IN_BYTES, self.sentence_end)) is None:
            raise NotDivisibleError
        self.lead_in = file.read(0, end)
        self.part_bytes = PART_BYTES

    @property
    def count(self) -> int:
        return -((len(self.lead_in) - self.file.size) // self.part_bytes)

    def fit_to(self, lead_in_words: int) -> None:
        """Enlarge the parts of a large file with few words to a byte, as each costs serial time."""
        sparseness = len(self.lead_in) // (_BYTES_PER_WORD * max(lead_in_words, 1))
        self.part_bytes *= max(1, min(sparseness, _MOST_ENLARGED, self.count // _MANY_PARTS))

    def _start(self, number: int) -> int:
        """Return where a part begins. One in which no sentence ends early is empty."""
        start = len(self.lead_in) + number * self.part_bytes
        while number and (found := self.file.boundary_behind(start, self.sentence_end)) is None:
            start += self.part_bytes
        return (found or 0) if number else start

    def read(self, number: int) -> tuple[bytes, int, int]:
        """Return the bytes of a part, and where they start and end."""
        start, end = self._start(number), self._start(number + 1)
        if end - start > 8 * self.part_bytes:  # memory is to stay flat
            raise NotDivisibleError
        return self.file.read(start, end), start, end


class TreebankParts:
    """Reads a treebank or tokenized text in `count` parts. `options` are those of `read_files`."""

    def __init__(
        self, file: PlainFile, format: str | None, options: Iterable[str], notes: Notes
    ) -> None:
        self.file, self.options = file, options
        self.format = open_reader(file.source, format).format
        if not (sentence_end := registry.lookup(self.format).sentence_end):
            raise NotDivisibleError
        self.parts = LineParts(file, sentence_end)
        self.lead_in_notes = Notes()
        self.lead_in, self.state = self._read(b"", self.lead_in_notes)
        if not self.lead_in:
            raise NotDivisibleError
        notes.absorb(self.lead_in_notes)
        self.parts.fit_to(sum(map(len, self.lead_in)))
        self.count = self.parts.count

    def _read(self, data: bytes, notes: Notes) -> tuple[list[Sentence], object]:
        """Return the sentences of the lead-in and of `data`, and the reader's state behind them."""
        source = Source(io.BytesIO(self.parts.lead_in + data), "utf-8", notes, self.file.path)
        source.head = self.file.source.head  # it settles the dialect
        reader = open_reader(source, self.format)
        switch_on(reader, self.options)
        sentences = [*sentences_of(reader, notes)]
        if notes.notices or reader.state() is None:
            raise NotDivisibleError
        return sentences, reader.state()

    def read(self, number: int, notes: Notes) -> Part:
        """Return a part. Its sentences have no `# newdoc` that stands in an earlier one."""
        data, start, end = self.parts.read(number)
        sentences, state = self._read(data, read_notes := Notes())
        if state != self.state:
            raise NotDivisibleError
        previous, *sentences = sentences[len(self.lead_in) - 1 :]
        opening = previous._meta.get("newdoc")
        for sentence in sentences:
            if sentence._document is not previous._document or sentence.format != previous.format:
                raise NotDivisibleError
            sentence._document = self.lead_in[-1]._document
            if opening is not None and sentence._meta["newdoc"] is opening:
                del sentence._meta["newdoc"]
        notes.absorb(beyond(read_notes, self.lead_in_notes))
        return Part(sentences, start, end)


def beyond(notes: Notes, lead_in_notes: Notes) -> Notes:
    """Return what was counted for a part alone, from the notes on it together with the lead-in."""
    if notes.notices != lead_in_notes.notices:
        raise NotDivisibleError
    rest = Notes()
    for what, times in notes.counts.items():
        rest.count(what, times - lead_in_notes.counts.get(what, 0))
    return rest
