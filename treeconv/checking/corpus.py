"""The words of a whole treebank in one list, for the tests that compare its sentences."""

from bisect import bisect_right

from treeconv.checking.findings import Location, in_context, location_of
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

BOUNDARY = ""  # stands before and behind each sentence


class Corpus:
    """A word is given by its position in `words`."""

    def __init__(self) -> None:
        self.words = [BOUNDARY]
        self._starts: list[int] = []
        self._locations: list[Location] = []
        self._word_lines: dict[int, list[int]] = {}  # by sentence, unless they simply count on
        self._first_word_lines: list[int] = []
        self._vocabulary: dict[str, str] = {}

    def add(self, sentence: Sentence) -> int:
        """Add a sentence, and return the position of its first word."""
        start = len(self.words)
        lines = sentence._word_lines() if isinstance(sentence, DependencyTree) else []
        if lines and lines[-1] - lines[0] != len(lines) - 1:
            self._word_lines[len(self._starts)] = lines
        self._first_word_lines.append(lines[0] if lines else 0)
        self._starts.append(start)
        self._locations.append(location_of(sentence))
        self.words += [self._vocabulary.setdefault(word, word) for word in sentence.words]
        self.words.append(BOUNDARY)
        return start

    def sentence_number(self, position: int) -> int:
        return bisect_right(self._starts, position) - 1

    def location(self, position: int) -> Location:
        number = self.sentence_number(position)
        location, offset = self._locations[number], position - self._starts[number]
        if number in self._word_lines:
            return location._replace(line=self._word_lines[number][offset])
        first_line = self._first_word_lines[number]
        return location._replace(line=first_line + offset) if first_line else location

    def quoted(self, start: int, end: int) -> str:
        """Return a stretch of words with some of its neighbours in its sentence."""
        first = self._starts[self.sentence_number(start)]
        words = self.words[first : self.words.index(BOUNDARY, max(start, end - 1))]
        return in_context(words, start - first, end - first)
