"""Induce head rules from the phrases alone.

A head is the child that a phrase cannot do without. So the children of each category are ranked by
greedy cover: first the one that best accounts for its phrases, then the one that best accounts for
the phrases without that child, and so on.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from treeconv.heads.survey import HEAD_FUNCTIONS

Child: TypeAlias = tuple[str, str, bool]  # category, function, whether it is a word
Phrases: TypeAlias = Counter[tuple[Child, ...]]

_MARKS = {name.lower() for name in HEAD_FUNCTIONS}
_STEM = re.compile(r"[^\W_]+[-_^]")
_CATEGORY = re.compile(r"[^\s,#*][^\s,]*")
_ITEM = re.compile(r"[^\s@]\S*")

# How much likelier a child is to be the head. They were set by cross-validating parsers.
_MARKED = 100
_WORD = 6
_NAMED_ALIKE = 6  # N in NP; also a verb in a clause
_WITH_OTHER_FUNCTION = 0.3
_CONJUNCTION = 0.01  # between two of a kind
# A tag belongs to the class of the best one if nearly only this category has it, and if the two
# meet in one phrase less often than chance would have it.
_EXCLUSIVE_SHARE = 0.85
_MAX_COOCCURRENCE = 0.6


def _item(tag: str) -> str:
    """Return a rule's item for a tag.

    Tags that differ only in inflection, as N-A and N-D, share one.
    """
    stem = _STEM.match(tag)
    return stem[0] + "*" if stem else tag


def _weight(category: str, children: tuple[Child, ...], place: int) -> float:
    """Return how likely the child at `place` is to be the head, relative to its sisters."""
    name, function, is_word = children[place]
    weight: float = _WORD if is_word else 1
    if function:
        weight *= _MARKED if function.lower() in _MARKS else _WITH_OTHER_FUNCTION
    initial, other = category[0].lower(), name[:1].lower()
    if (
        name == category
        or (other == initial and (is_word or initial == "v"))
        or (other == "v" and initial in "si")
    ):
        weight *= _NAMED_ALIKE
    if 0 < place < len(children) - 1 and children[place - 1][0] == children[place + 1][0]:
        weight *= _CONJUNCTION
    return weight


def _occurrences(phrases: Mapping[tuple[Child, ...], int]) -> Counter[str]:
    """Count in how many phrases each child occurs."""
    found: Counter[str] = Counter()
    for children, times in phrases.items():
        for name in {child[0] for child in children}:
            found[name] += times
    return found


class _Category:
    """Induces the head rules of one category from its phrases."""

    def __init__(self, name: str, phrases: Phrases, everywhere: Counter[str]) -> None:
        self.name, self.phrases, self.everywhere = name, phrases, everywhere
        self.here = _occurrences(phrases)
        self.alone = _occurrences(
            {sequence: times for sequence, times in phrases.items() if len(sequence) == 1}
        )
        self.tags = {name for children in phrases for name, _, is_word in children if is_word}
        self.weights: dict[tuple[Child, ...], dict[str, float]] = {}
        for children in phrases:
            child_weights = self.weights[children] = {}
            for place, (child, _, _) in enumerate(children):
                child_weights[child] = max(
                    child_weights.get(child, 0), _weight(name, children, place)
                )

    def _best(self, left: Phrases) -> str:
        """Return the best head for the phrases that are `left`.

        It is in many of them and in few of the others, often stands alone, and is seldom found
        beneath other categories.
        """
        weights: dict[str, float] = {}
        for children, times in left.items():
            for name, weight in self.weights[children].items():
                weights[name] = weights.get(name, 0) + times * weight
        remaining = _occurrences(left)

        def score(name: str) -> float:
            here = self.here[name]
            exclusive: float = (here / self.everywhere[name]) ** 0.3
            standing_alone = 1 + self.alone[name] / here
            return weights[name] * remaining[name] / (here + 1) * standing_alone * exclusive

        return max(sorted(weights), key=score)

    def _class_of(self, best: str) -> list[str]:
        """Return `best` and the tags that take its place, as the forms of verbs do for
        each other.
        """
        together = _occurrences(
            {
                sequence: times
                for sequence, times in self.phrases.items()
                if best in self.weights[sequence]
            }
        )
        chance = self.here[best] / self.phrases.total()
        return [best] + [
            tag
            for tag in sorted(self.tags - {best})
            if self.here[tag] >= _EXCLUSIVE_SHARE * self.everywhere[tag]
            and together[tag] + 0.2 <= _MAX_COOCCURRENCE * chance * self.here[tag]
        ]

    def rules(self) -> Iterator[tuple[str, list[str]]]:
        """Yield each rule's direction and items. The search begins where the heads tend to be."""
        left = self.phrases.copy()
        lean = 0
        while left:
            is_first, best = len(left) == len(self.phrases), self._best(left)
            for children in [sequence for sequence in left if best in self.weights[sequence]]:
                places = [i for i, child in enumerate(children) if child[0] == best]
                lean += left.pop(children) * (places[0] + places[-1] + 1 - len(children))
            side = "right" if lean > 0 else "left"
            if is_first and best in self.tags:
                yield f"{side}-any", self._class_of(best)
            else:
                yield side, [best]


def induced_rules(productions: Mapping[str, Phrases], tags: Counter[str]) -> str:
    """Return the text of a rule file that is induced from a treebank's productions."""
    merged: dict[str, Phrases] = {}
    for category, phrases in productions.items():
        counts = merged[category] = Counter()
        for children, times in phrases.items():
            counts[
                tuple((_item(c) if is_word else c, f, is_word) for c, f, is_word in children)
            ] += times
    everywhere = sum(map(_occurrences, merged.values()), Counter[str]())
    stems = sorted({re.split(r"[-^(\[\s]", _item(tag))[0] for tag in tags})
    lines = [f"# tags: {' '.join(stems)}", f"* left @{' @'.join(HEAD_FUNCTIONS)}"]
    for category in filter(_CATEGORY.fullmatch, sorted(merged)):
        previous = None
        for direction, names in _Category(category, merged[category], everywhere).rules():
            if items := " ".join(filter(_ITEM.fullmatch, names)):
                if direction == previous:
                    lines[-1] += f" {items}"
                else:
                    lines.append(f"{category} {direction} {items}")
                previous = direction
    return "\n".join(lines) + "\n"
