"""Find the rare labels that differ from a common one in a single letter."""

from collections import Counter
from collections.abc import Iterator
from math import log2

from treeconv.checking.corpus import Corpus
from treeconv.checking.findings import LIKELY, Finding
from treeconv.notes import counted

_MOST_USES = 5  # of a rare label
_LEAST_RATIO = 10  # between the uses of the common label and of the rare one


def are_one_letter_apart(one: str, other: str) -> bool:
    """Return whether two texts differ only in case, or by one letter, or in the order of two."""
    if one.casefold() == other.casefold():
        return True
    start = 0
    while one[start : start + 1] == other[start : start + 1]:
        start += 1
    one, other = one[start:], other[start:]
    is_swapped = one[:2] == other[1::-1] and one[2:] == other[2:]
    return is_swapped or one[1:] in (other, other[1:]) or one == other[1:]


class RareLabelFinder:
    """Counts the labels of each field, such as "tag" or "function", and what they are used for."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        self._counts: Counter[tuple[str, str, str]] = Counter()
        self._first_uses: dict[tuple[str, str], list[tuple[int, int, str]]] = {}

    def add(self, field: str, label: str, bearer: str, start: int, end: int) -> None:
        """Note one use of a label. `bearer` is its word, or what else tells its use from others."""
        self._counts[field, label, bearer] += 1
        uses = self._first_uses.setdefault((field, label), [])
        if len(uses) < _MOST_USES:
            uses.append((start, end, bearer))

    def findings(self) -> Iterator[tuple[Finding, range]]:
        """Yield each use of a suspicious label, with the positions of its words."""
        totals: dict[str, Counter[str]] = {}
        for (field, label, _), count in self._counts.items():
            totals.setdefault(field, Counter())[label] += count
        for field, counts in totals.items():
            common = [label for label, count in counts.items() if count >= _LEAST_RATIO]
            for label, count in counts.items():
                if count <= _MOST_USES:
                    similar = [
                        other
                        for other in common
                        if counts[other] >= _LEAST_RATIO * count
                        and are_one_letter_apart(label, other)
                    ]
                    yield from self._suspects(field, label, similar, counts) if similar else ()

    def _suspects(
        self, field: str, label: str, similar: list[str], counts: Counter[str]
    ) -> Iterator[tuple[Finding, range]]:
        """A label is more suspicious if the common one is known for the same bearer."""
        for start, end, bearer in self._first_uses[field, label]:
            usual = max(
                similar, key=lambda other: (self._counts[field, other, bearer], counts[other])
            )
            is_known = self._counts[field, usual, bearer] > 0
            if len(label) == 1 and not is_known:  # any two such labels are one letter apart
                continue
            score = log2(counts[usual] / counts[label] ** 3) / 2 + (5 if is_known else 2)
            message = f"the rare {field} {label} may be a slip for {usual}"
            evidence = (
                f"{self._corpus.quoted(start, end)}: {label} has {counted(counts[label], 'use')}, "
                f"and {usual} {counts[usual]}"
            )
            location = self._corpus.location(start)
            finding = Finding(LIKELY, "rare label", message, evidence, *location, round(score, 2))
            yield finding, range(start, end)
