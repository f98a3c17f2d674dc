"""What a search for sentences in damaged text finds."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

from treeconv.trees.sentence import Sentence


class Repair(StrEnum):
    """The kinds of repair. Their values are the keys of `repairs` in JSON."""

    TEXT = "lines of other text ignored"
    SPARE = "trees ignored, as they fit no gold sentence"
    BRACKET_ADDED = "closing brackets added"
    BRACKET_REMOVED = "closing brackets removed"
    EMPTY = "empty brackets removed"
    UNTAGGED = "words without a tag"
    COLUMNS = "CoNLL lines with other columns or separators"
    RENUMBERED = "sentences whose words were renumbered"
    HEADLESS = "words without a usable head"
    CYCLE = "sentences with a cycle, scored arc by arc"
    CHANGED = "changed words put right"
    MISSING = "missing words inserted"
    EXTRA = "extra words removed"


@dataclass
class CandidateParse:
    """A sentence of the output, with the repairs that it has needed so far."""

    sentence: Sentence
    repairs: Counter[Repair] = field(default_factory=Counter)
    text_lines: int = 0  # of other text before it


@dataclass
class ExtractedParses:
    """The sentences of some output."""

    candidates: list[CandidateParse] = field(default_factory=list)
    text_lines: int = 0  # of other text, since the last candidate

    def add(self, sentence: Sentence, repairs: Counter[Repair]) -> None:
        self.candidates.append(CandidateParse(sentence, +repairs, self.text_lines))
        self.text_lines = 0
