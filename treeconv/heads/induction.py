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
_OWN_SHARE = 0.85
_OF_CHANCE = 0.6


def _item(tag: str) -> str:
    """Tags that differ only in their inflection, as N-A and N-D do, count as one."""
    stem = _STEM.match(tag)
    return stem[0] + "*" if stem else tag


def _weight(category: str, children: tuple[Child, ...], place: int) -> float:
    name, function, is_word = children[place]
    weight: float = _WORD if is_word else 1
    if function:
        weight *= _MARKED if function.lower() in _MARKS else _WITH_OTHER_FUNCTION
    own, other = category[0].lower(), name[:1].lower()
    if (
        name == category
        or (other == own and (is_word or own == "v"))
        or (other == "v" and own in "si")
    ):
        weight *= _NAMED_ALIKE
    if 0 < place < len(children) - 1 and children[place - 1][0] == children[place + 1][0]:
        weight *= _CONJUNCTION
    return weight


def _occurrences(phrases: Mapping[tuple[Child, ...], int]) -> Counter[str]:
    """In how many phrases each child occurs."""
    found: Counter[str] = Counter()
    for children, times in phrases.items():
        for name in {child[0] for child in children}:
            found[name] += times
    return found


class _Category:
    def __init__(self, name: str, phrases: Phrases, everywhere: Counter[str]) -> None:
        self.name, self.phrases, self.everywhere = name, phrases, everywhere
        self.here = _occurrences(phrases)
        self.alone = _occurrences({own: times for own, times in phrases.items() if len(own) == 1})
        self.tags = {name for children in phrases for name, _, is_word in children if is_word}
        self.weights: dict[tuple[Child, ...], dict[str, float]] = {}
        for children in phrases:
            own = self.weights[children] = {}
            for place, (child, _, _) in enumerate(children):
                own[child] = max(own.get(child, 0), _weight(name, children, place))

    def _best(self, left: Phrases) -> str:
        """It is in many of the phrases that are `left` and in few of the others, often stands
        alone, and is seldom found beneath other categories.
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
        """The tags that take the best one's place, as the forms of verbs do."""
        together = _occurrences(
            {own: times for own, times in self.phrases.items() if best in self.weights[own]}
        )
        chance = self.here[best] / self.phrases.total()
        return [best] + [
            tag
            for tag in sorted(self.tags - {best})
            if self.here[tag] >= _OWN_SHARE * self.everywhere[tag]
            and together[tag] + 0.2 <= _OF_CHANCE * chance * self.here[tag]
        ]

    def rules(self) -> Iterator[tuple[str, list[str]]]:
        """Directions with their items. The search begins at the end to which the heads lean."""
        left = self.phrases.copy()
        lean = 0
        while left:
            is_first, best = len(left) == len(self.phrases), self._best(left)
            for children in [own for own in left if best in self.weights[own]]:
                places = [i for i, child in enumerate(children) if child[0] == best]
                lean += left.pop(children) * (places[0] + places[-1] + 1 - len(children))
            side = "right" if lean > 0 else "left"
            if is_first and best in self.tags:
                yield f"{side}-any", self._class_of(best)
            else:
                yield side, [best]


def induced_rules(productions: Mapping[str, Phrases], tags: Counter[str]) -> str:
    """The text of a rule file."""
    merged: dict[str, Phrases] = {}
    for category, phrases in productions.items():
        own = merged[category] = Counter()
        for children, times in phrases.items():
            own[tuple((_item(c) if is_word else c, f, is_word) for c, f, is_word in children)] += (
                times
            )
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
