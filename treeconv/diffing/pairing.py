"""Find out which sentences of two versions of a treebank are the same sentences.

Both are read side by side for as long as their sentences have the same words. Only the
sentences that find no partner in that way are held in memory, and are paired at the end.
"""

import re
from bisect import bisect_left
from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import chain

from treeconv.trees.alignment import common_subsequence, unaligned_stretches
from treeconv.trees.fingerprints import fingerprint
from treeconv.trees.sentence import Sentence

_SURE_LENGTH = 5  # a sentence of so many words is seldom repeated by chance
_LEAST_SIMILARITY = 0.5
_MOST_CANDIDATES = 20  # for each word or stretch, in the search for a similar sentence
_ID_PREFIX = re.compile(r"\As(?=[0-9]+\Z)")  # TIGER's s12 is export's 12


@dataclass(eq=False, slots=True)
class Entry:
    """A sentence with its position in its version, which counts from 0."""

    sentence: Sentence
    position: int
    id: str | None
    words: tuple[str, ...]
    stretch: int = 0  # the number of pairs that were found in step before it


Pair = tuple[Entry | None, Entry | None]


class _Version:
    """The sentences of one version, of which those that were read ahead can be put back."""

    def __init__(self, sentences: Iterable[Sentence]) -> None:
        self._entries = (
            Entry(each, position, each.id and _ID_PREFIX.sub("", each.id), tuple(each.words))
            for position, each in enumerate(sentences)
        )
        self._put_back: deque[Entry] = deque()
        self.unpaired: list[Entry] = []

    def next(self) -> Entry | None:
        return self._put_back.popleft() if self._put_back else next(self._entries, None)

    def put_back(self, entries: list[Entry]) -> None:
        self._put_back.extendleft(reversed(entries))


class Pairing:
    """Yields each sentence with its partner, or with None if it has been added or removed."""

    def __init__(self, old: Iterable[Sentence], new: Iterable[Sentence]) -> None:
        self._versions = _Version(old), _Version(new)
        self._paired = self._renamed = 0

    def __iter__(self) -> Iterator[Pair]:
        yield from self._pairs_in_step()
        if self._has_stable_ids():
            yield from self._pairs_by(lambda entry: (entry.id, entry.words) if entry.id else None)
        by_words = [
            *self._pairs_by(lambda entry: fingerprint(entry.sentence)),
            *self._pairs_by(lambda entry: entry.words),
        ]
        yield from by_words
        self._renamed += sum(old.id != new.id for old, new in by_words)
        self._paired += len(by_words)
        yield from self._pairs_by(lambda entry: "".join("".join(entry.words).split()))
        if self._has_stable_ids():
            yield from self._pairs_by(lambda entry: entry.id)
        yield from self._similar_pairs()
        old, new = self._versions
        yield from ((entry, None) for entry in old.unpaired)
        yield from ((None, entry) for entry in new.unpaired)

    def _has_stable_ids(self) -> bool:
        """Return whether nearly all pairs so far have one id, unlike in a renumbered treebank."""
        return 100 * self._renamed <= self._paired

    def _pairs_in_step(self) -> Iterator[tuple[Entry, Entry]]:
        old_version, new_version = self._versions
        while True:
            old, new = old_version.next(), new_version.next()
            if old and new and old.words == new.words and (old.id == new.id or self._renamed):
                pairs = [(old, new)]
            elif old or new:
                old_version.put_back([old] if old else [])
                new_version.put_back([new] if new else [])
                pairs = self._until_in_step()
            else:
                return
            for old, new in pairs:
                self._paired += 1
                self._renamed += old.id != new.id
                yield old, new

    def _until_in_step(self) -> list[tuple[Entry, Entry]]:
        """Read on in both versions up to the nearest sentence that surely is in both."""
        stretches: tuple[list[Entry], list[Entry]] = [], []
        places: tuple[dict[Hashable, int], dict[Hashable, int]] = {}, {}
        has_ended, side = [False, False], 1
        while not all(has_ended):
            side = 1 - side
            if (entry := self._versions[side].next()) is None:
                has_ended[side] = True
                continue
            stretches[side].append(entry)
            if (is_long := len(entry.words) >= _SURE_LENGTH) or entry.id:
                key = entry.words if is_long else (entry.id, entry.words)
                if (place := places[1 - side].get(key)) is not None:
                    self._versions[1 - side].put_back(stretches[1 - side][place + 1 :])
                    del stretches[1 - side][place + 1 :]
                    break
                places[side].setdefault(key, len(stretches[side]) - 1)
        old, new = stretches
        common = common_subsequence(*([(e.id, e.words) for e in each] for each in stretches))
        for left, right in [*unaligned_stretches(common, len(old), len(new))]:
            by_words = common_subsequence(
                [old[i].words for i in left], [new[j].words for j in right]
            )
            common += [(left[i], right[j]) for i, j in by_words]
        pairs = [(old[i], new[j]) for i, j in sorted(common)]
        paired = {*chain.from_iterable(pairs)}
        for version, entries in zip(self._versions, stretches, strict=True):
            stretch = self._paired
            for entry in entries:
                entry.stretch, stretch = stretch, stretch + (entry in paired)
            version.unpaired += [entry for entry in entries if entry not in paired]
        return pairs

    def _take(self, pairs: list[tuple[Entry, Entry]]) -> list[tuple[Entry, Entry]]:
        paired = {*chain.from_iterable(pairs)}
        for version in self._versions:
            version.unpaired = [entry for entry in version.unpaired if entry not in paired]
        return pairs

    def _pairs_by(self, key: Callable[[Entry], Hashable]) -> list[tuple[Entry, Entry]]:
        waiting: dict[Hashable, deque[Entry]] = {}
        for old in self._versions[0].unpaired:
            waiting.setdefault(key(old), deque()).append(old)
        waiting.pop(None, None)
        pairs = [
            (partners.popleft(), new)
            for new in self._versions[1].unpaired
            if (partners := waiting.get(key(new)))
        ]
        return self._take(pairs)

    def _similar_pairs(self) -> list[tuple[Entry, Entry]]:
        """Pair sentences that stand in one place or share a rare word, the most similar first."""
        index: dict[object, list[Entry]] = {}
        for old in self._versions[0].unpaired:
            for key in {*old.words, old.stretch}:
                index.setdefault(key, []).append(old)
        scored = []
        for new in self._versions[1].unpaired:
            lists = (index.get(key, []) for key in {*new.words, new.stretch})
            shared = Counter(
                old for found in lists if len(found) <= _MOST_CANDIDATES for old in found
            )
            for old in sorted(shared, key=lambda old: (-shared[old], old.position))[
                :_MOST_CANDIDATES
            ]:
                if (similarity := _similarity(old, new)) >= _LEAST_SIMILARITY:
                    scored.append((similarity, old, new))
        scored.sort(key=lambda each: (-each[0], abs(each[1].position - each[2].position)))
        pairs, paired = [], set[Entry]()
        for _, old, new in scored:
            if paired.isdisjoint((old, new)):
                pairs.append((old, new))
                paired |= {old, new}
        return self._take(pairs)


def _similarity(old: Entry, new: Entry) -> float:
    """Return the share of common words. Short sentences in one place are compared by letters."""
    size = len(old.words) + len(new.words)
    if old.stretch == new.stretch and size < 2 * _SURE_LENGTH:
        return SequenceMatcher(None, " ".join(old.words)[:200], " ".join(new.words)[:200]).ratio()
    share = 2 * (Counter(old.words) & Counter(new.words)).total() / max(size, 1)
    return share if old.stretch == new.stretch else share**2


def out_of_order(positions: list[int]) -> set[int]:
    """Return the indices of the fewest positions without which the others are in order."""
    ends: list[int] = []  # of the best increasing subsequence of each length
    previous = []
    for index, position in enumerate(positions):
        length = bisect_left(ends, position, key=positions.__getitem__)
        previous.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [index]
    moved, index = {*range(len(positions))}, ends[-1] if ends else -1
    while index >= 0:
        moved.remove(index)
        index = previous[index]
    return moved
