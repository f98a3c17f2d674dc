"""Find the gold sentence of each parse by its words alone, keeping the order of both."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from treeconv.trees.comparison_keys import comparison_key

_LEAST_SIMILARITY = 0.5
_SHORT, _LEAST_OF_SHORT = 4, 0.8  # up to this many words, similar characters are enough
_RAREST_WORDS, _NEAREST = 3, 12  # by which gold sentences are looked up, and how many for each


def word_key(word: str) -> str:
    return comparison_key(word).casefold()


class _BagOfWords:
    def __init__(self, words: Sequence[str]) -> None:
        keys = [*map(word_key, words)]
        self.counts, self.text, self.size = Counter(keys), "".join(keys), len(keys)

    def similarity(self, other: "_BagOfWords") -> float:
        """Return the share of the two sentences' words that both have, or 1 for the same text."""
        if self.text == other.text:
            return 1
        shared = sum(min(self.counts[key], other.counts[key]) for key in self.counts)
        share = 2 * shared / (self.size + other.size)
        if max(self.size, other.size) <= _SHORT:
            ratio = SequenceMatcher(None, self.text, other.text).ratio()
            share = max(share, ratio * (ratio >= _LEAST_OF_SHORT))
        return 0.99 * share


class _MatchSequence(NamedTuple):
    """The best series of pairs that ends in this one."""

    weight: float
    gold: int
    parse: int
    earlier: "_MatchSequence | None"


def _similar(
    gold: list[_BagOfWords], parses: list[_BagOfWords]
) -> Iterator[list[tuple[int, float]]]:
    """Yield, for each parse, the gold sentences that it could belong to, with their similarity."""
    by_word: dict[str, list[int]] = defaultdict(list)
    by_text: dict[str, list[int]] = defaultdict(list)
    for number, sentence in enumerate(gold):
        by_text[sentence.text].append(number)
        for key in sentence.counts:
            by_word[key].append(number)
    expected = 0
    for parse in parses:
        lists = sorted((by_word[key] for key in parse.counts if key in by_word), key=len)
        near = {*range(max(expected - 1, 0), min(expected + 2, len(gold)))}
        for numbers in [by_text.get(parse.text, []), *lists[:_RAREST_WORDS]]:
            place = bisect_left(numbers, expected)
            near.update(numbers[max(place - _NEAREST // 2, 0) : place + _NEAREST // 2])
        rated = [(number, parse.similarity(gold[number])) for number in sorted(near)]
        found = [pair for pair in rated if pair[1] > _LEAST_SIMILARITY and gold[pair[0]].size]
        if found:
            best = max(found, key=lambda pair: (pair[1], -abs(pair[0] - expected)))
            expected = best[0] + 1
        yield found


def matched(gold: Sequence[Sequence[str]], parses: Sequence[Sequence[str]]) -> dict[int, int]:
    """Return the number of the parse for each gold sentence that has one.

    The pairs are in the order of both lists, and have the greatest sum of similarities. Of two
    parses that fit equally well, the first is taken.
    """
    best_before: list[_MatchSequence | None] = [None] * (len(gold) + 1)  # a Fenwick tree of maxima

    def best_chain(end: int) -> _MatchSequence | None:
        best = None
        while end:
            if (chain := best_before[end]) and (best is None or chain.weight >= best.weight):
                best = chain
            end &= end - 1
        return best

    for parse, similar in enumerate(
        _similar([*map(_BagOfWords, gold)], [*map(_BagOfWords, parses)])
    ):
        for number, similarity in reversed(similar):
            earlier = best_chain(number)
            chain = _MatchSequence(
                similarity + (earlier.weight if earlier else 0), number, parse, earlier
            )
            place = number + 1
            while place <= len(gold):
                if (known := best_before[place]) is None or chain.weight > known.weight:
                    best_before[place] = chain
                place += place & -place
    pairs, last = {}, best_chain(len(gold))
    while last:
        pairs[last.gold], last = last.parse, last.earlier
    return pairs
