"""Tokenize a large file of running text in parts, as `formats/io/parts.py` reads a treebank."""

from treeconv.formats.io.parts import LineParts, NotDivisibleError, Part, PlainFile
from treeconv.formats.io.running_text import lines_in
from treeconv.notes import Notes
from treeconv.parsers.passes.tokenizer.sentences import Tokenizer
from treeconv.trees.sentence import Sentence

_LEAD_IN_BYTES = 1 << 8  # the sentences that begin within these
_OVERLAP_BYTES = 1 << 13  # that are read on each side of a part
_LONGEST_CHARACTER = 4  # bytes


class TextLineParts:
    """Tokenizes a file with a sentence to a line, in `count` parts."""

    def __init__(self, file: PlainFile, tokenizer: Tokenizer, notes: Notes) -> None:
        self.file, self.tokenizer, self.parts = file, tokenizer, LineParts(file, rb"\n")
        self.count, self.lead_in_characters = self.parts.count, len(self.parts.lead_in.decode())
        self.lead_in = self._tokenized(self.parts.lead_in, notes)
        if not self.lead_in:
            raise NotDivisibleError

    def _tokenized(self, text: bytes, notes: Notes, opens_file: bool = True) -> list[Sentence]:
        lines = lines_in(filter(None, [text]))
        return [*self.tokenizer.sentences_by_line(lines, self.file.path, notes, opens_file)]

    def read(self, number: int, notes: Notes) -> Part:
        text, start, end = self.parts.read(number)
        return Part(self._tokenized(text, notes, False), start, end, len(text.decode()))


class RunningTextParts:
    """Tokenizes running text in `count` parts, each with the sentences that begin in its bytes.

    The parts are the blocks within which the tokenizer remembers words. To find a part's first
    sentence, the tokenizer begins a little earlier. It decides nothing by looking beyond a
    sentence, so it is right from there on if the previous part has ended at the same place.
    """

    def __init__(self, file: PlainFile, tokenizer: Tokenizer, notes: Notes) -> None:
        self.file, self.tokenizer = file, tokenizer
        self.count = -(-file.size // tokenizer.block_bytes)
        lead_in = self._part(0, _LEAD_IN_BYTES, notes)
        self.lead_in, self.lead_in_characters = lead_in.sentences, 0
        self.lead_in_end = lead_in.end
        if not self.lead_in:
            raise NotDivisibleError

    def _whole_characters(self, place: int) -> int:
        """Return the first place from this one on at which a character begins."""
        place = min(max(place, 0), self.file.size)
        following = self.file.read(place, place + _LONGEST_CHARACTER)
        return place + len(following) - len(following.lstrip(bytes(range(0x80, 0xC0))))

    def _part(self, start: int, end: int, notes: Notes, skipped: int = 0) -> Part:
        """Return the sentences that begin from `start` up to `end`, but not before `skipped`."""
        places = start - _OVERLAP_BYTES, start, end, end + _OVERLAP_BYTES
        first, part_start, part_end, last = map(self._whole_characters, places)
        text = self.file.read(first, last)
        text.decode()  # the tokenizer needs valid UTF-8
        before, inside = text[: part_start - first], text[part_start - first : part_end - first]
        found = self.tokenizer.sentences_between(
            *(text, first, -len(before.decode()), last == self.file.size),
            *(max(start, skipped), end, self.file.path, notes),
        )
        sentences: list[Sentence] = [*found[0]]
        if found[2][0] < min(end, self.file.size):  # its last sentence goes on behind the overlap
            raise NotDivisibleError
        return Part(sentences, found[1], found[2], len(inside.decode()))

    def read(self, number: int, notes: Notes) -> Part:
        start, end = number * self.tokenizer.block_bytes, (number + 1) * self.tokenizer.block_bytes
        part = self._part(start, end, notes, _LEAD_IN_BYTES)
        if number == 0 and part.start != self.lead_in_end:
            raise NotDivisibleError
        return part
