"""Find the sentences that two treebanks share, and line up their words by their characters."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from treeconv.encoding.codec import words_of
from treeconv.eval.ud_metrics import multiword_tokens
from treeconv.parsers.conversion.surface_tokens import SurfaceToken, key_of, surface_tokens
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


class Side(NamedTuple):
    """One sentence of a pair, with its words as rows and its tokens."""

    sentence: Sentence
    columns: DependencyTree
    tokens: list[SurfaceToken]

    @classmethod
    def of(cls, sentence: Sentence, keeps_contractions: bool = True) -> "Side":
        columns = columns_of(sentence)
        return cls(sentence, columns, surface_tokens(columns, keeps_contractions))

    def text(self) -> str:
        return "".join([key_of(token.form) for token in self.tokens])

    def ends(self) -> list[int]:
        """Return where each token ends in `text`."""
        return [*accumulate(len(key_of(token.form)) for token in self.tokens)]


class Pair(NamedTuple):
    """Two annotations of the same characters. A model has made the source of a synthetic one."""

    source: Side
    target: Side
    is_synthetic: bool = False

    def ranges(self) -> list[tuple[int, int]]:
        """Return, for each target word, the first and the last source word that it overlaps."""
        ranges: list[tuple[int, int]] = []
        sources, ends, place, start = self.source.tokens, self.source.ends(), 0, 0
        for token, end in zip(self.target.tokens, self.target.ends(), strict=True):
            while ends[place] <= start:
                place += 1
            first = sources[place].first
            while ends[place] < end:
                place += 1
            last, size, start = sources[place].last, token.last - token.first + 1, end
            if size == last - first + 1:
                ranges += [(word, word) for word in range(first, last + 1)]
            else:
                ranges += [(first, last)] * size
        return ranges


def columns_of(sentence: Sentence) -> DependencyTree:
    if isinstance(sentence, Tree):
        return words_of(sentence)
    assert isinstance(sentence, DependencyTree)
    return sentence


def distinct_words(pairs: Iterable[Pair]) -> int:
    """Return the size of some pairs without repetitions. Any two treebanks share a few headings."""
    return sum({pair.target.text(): len(pair.target.sentence) for pair in pairs}.values())


def texts_of(sentence: Sentence) -> list[str]:
    """Return a sentence's characters with its contractions, and with their words if that differs.

    Treebanks differ in which of the two they record.
    """
    columns = columns_of(sentence)
    of_words = "".join(map(key_of, columns.words))
    if not multiword_tokens(columns):
        return [of_words]
    return [*dict.fromkeys([Side.of(sentence).text(), of_words])]


def pair_of(source: Sentence, target: Sentence, is_synthetic: bool = False) -> Pair | None:
    """Return the two sentences as a pair, or None if their characters differ."""
    for source_keeps, target_keeps in ((True, True), (False, True), (True, False), (False, False)):
        pair = Pair(Side.of(source, source_keeps), Side.of(target, target_keeps), is_synthetic)
        if pair.source.text() == pair.target.text():
            return pair
    return None


class SourceIndex:
    """The sentences of the source treebank, by their characters."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.sentences = sentences
        self.numbers: dict[str, list[int]] = defaultdict(list)
        self.uses: Counter[int] = Counter()
        for number, sentence in enumerate(sentences):
            for text in texts_of(sentence):
                self.numbers[text].append(number)

    def matches(self, target: Sentence) -> list[int]:
        """Return the numbers of the source sentences that have the target's characters."""
        return [number for text in texts_of(target) for number in self.numbers.get(text, ())]

    def paired(self, targets: Sequence[Sentence]) -> tuple[list[Pair], list[Sentence]]:
        """Return the pairs for these sentences, and the sentences that have none.

        Of several sources with the same text, the one with the same id is taken, or else the first
        that has been taken least often.
        """
        pairs, unpaired = [], []
        for target in targets:
            ranked = [
                (not (target.id and self.sentences[n].id == target.id), self.uses[n], n)
                for n in self.matches(target)
            ]
            if ranked and (pair := pair_of(self.sentences[number := min(ranked)[2]], target)):
                self.uses[number] += 1
                pairs.append(pair)
            else:
                unpaired.append(target)
        return pairs, unpaired
