"""Group the wrong arcs of a dependency parse into errors, and give each a type."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from treeconv.eval.error_types.classes import LabelClasses
from treeconv.eval.error_types.errors import (
    ATTACHMENTS,
    COORDINATION,
    NP_INTERNAL,
    OTHER,
    WRONG_LABEL,
    ParseError,
)

ROOT = -1
_TYPES = ATTACHMENTS | {
    "coordination": COORDINATION,
    "inside_nominal": NP_INTERNAL,
    "adposition": "function word attachment",
    "function_word": "function word attachment",
    "punctuation": "punctuation attachment",
}


class Arcs(NamedTuple):
    """The arcs of the gold words, which count from 0. A head is None if it is no gold word."""

    heads: Sequence[int | None]
    labels: Sequence[str | None]  # None for a word that the parse lacks


def _class_of(label: str | None, classes: LabelClasses) -> str:
    return (classes[label] or classes[label.partition(":")[0]]) if label else ""


class _ArcComparison:
    def __init__(self, gold: Arcs, predicted: Arcs, classes: LabelClasses) -> None:
        self.gold, self.predicted, self.classes = gold, predicted, classes
        self.with_adposition = {
            head
            for head, label in zip(*gold, strict=True)
            if _class_of(label, classes) == "adposition"
        }
        # The words that have become the head of their own head, by that head.
        self.promoted = {
            head: word
            for word, head in enumerate(gold.heads)
            if head is not None and 0 <= head < len(gold.heads) and predicted.heads[head] == word
        }

    def type_of_attachment(self, word: int) -> str:
        if self.gold.heads[word] == ROOT:
            return "wrong root"
        name = _class_of(self.gold.labels[word], self.classes)
        if name == "oblique":
            name = "prepositional" if word in self.with_adposition else "nominal"
        return _TYPES.get(name, OTHER)

    def type_of_reversal(self, promoted: int) -> str:
        found = self.type_of_attachment(promoted)
        return found if found in (COORDINATION, NP_INTERNAL) else "reversed arc"

    def error_of(self, word: int) -> tuple[str, Hashable]:
        """Return the type of a word's error, and what the other words of that error share."""
        head, given = self.gold.heads[word], self.predicted.heads[word]
        if self.predicted.labels[word] is None:
            return "tokenization", word
        if head == given:
            return WRONG_LABEL, word
        if word in self.promoted:
            return self.type_of_reversal(self.promoted[word]), ("reversed", word)
        if head in self.promoted and self.promoted[head] in (word, given):
            assert head is not None
            return self.type_of_reversal(self.promoted[head]), ("reversed", head)
        return self.type_of_attachment(word), (head, given)


def arc_errors(
    gold: Arcs, predicted: Arcs, wrong: Iterable[int], classes: LabelClasses
) -> list[ParseError]:
    """Return errors that have each of the `wrong` words once.

    Sisters of one type that have moved to the same head are one error. So are the two words of a
    reversed arc, with the dependents that have gone from the old head to the new one.
    """
    comparison = _ArcComparison(gold, predicted, classes)
    groups: dict[tuple[str, Hashable], list[int]] = defaultdict(list)
    for word in sorted(wrong):
        groups[comparison.error_of(word)].append(word)
    return [ParseError(name, len(words), words, words) for (name, _), words in groups.items()]
