"""Find the same words annotated differently in the same context (Dickinson and Meurers 2003).

A *nucleus* is a stretch of words that has some annotation: a word with its tag, the words of a
phrase with its label, or those from one end of an arc to the other with its relation. Wherever the
same nucleus stands between the same two words, it should have the same annotation. Having none
counts as an annotation too.
"""

from collections import Counter
from collections.abc import Iterator
from math import inf, log2
from typing import NamedTuple

from treeconv.checking.corpus import BOUNDARY, Corpus
from treeconv.checking.findings import LIKELY, Finding
from treeconv.notes import counted

_LONGEST_NUCLEUS = 40
_LONGEST_ANNOTATION = 200  # characters
_LONGEST_CONTEXT = 6  # on each side
_MOST_COMPARED = 50  # occurrences of the usual annotation, in the search for the longest context
# What each layer is called where a nucleus has no annotation in it, and how much less it counts.
_LAYERS = {
    "tag": ("no tag", 0.0),
    "relation": ("no relation", 1.5),
    "phrase": ("no phrase", 0.5),
    "arc": ("no arc", 0.5),
}


class _Suspect(NamedTuple):
    """An occurrence of a nucleus whose annotation is not the most frequent one."""

    score: float
    start: int
    size: int
    layer: str
    annotation: str
    usual: str
    usual_count: int
    usual_start: int  # of the occurrence that has the usual annotation in the longest same context


class VariationFinder:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        self._annotations: dict[tuple[str, int], dict[int, str]] = {}  # by layer and size
        self._texts: dict[str, str] = {}

    def add(self, layer: str, start: int, size: int, annotation: str) -> None:
        """Note the annotation of a nucleus. Those of a unary chain are joined, lowest first."""
        if 0 < size <= _LONGEST_NUCLEUS:
            by_start = self._annotations.setdefault((layer, size), {})
            if start in by_start:
                annotation = f"{annotation} over {by_start[start][:_LONGEST_ANNOTATION]}"
            by_start[start] = self._texts.setdefault(annotation, annotation)

    def _repeated_ngrams(self) -> Iterator[tuple[int, list[int]]]:
        """Yield the size and the starts of each nucleus that recurs between the same two words."""
        words, groups = self._corpus.words, [[*range(1, len(self._corpus.words))]]
        for offset in range(-1, _LONGEST_NUCLEUS + 1):
            longer = []
            for group in groups:
                by_word: dict[str, list[int]] = {}
                for start in group:
                    by_word.setdefault(words[start + offset], []).append(start)
                for word, starts in by_word.items():
                    if len(starts) > 1 and offset > 0:
                        yield offset, starts
                    if len(starts) > 1 and (word != BOUNDARY or offset < 0):
                        longer.append(starts)
            groups = longer

    def _common_context(self, one: int, other: int, size: int) -> int:
        """Return how many words two occurrences share around them, counting a sentence's ends."""
        words, shared = self._corpus.words, 0
        for step, first in (-1, -1), (1, size):
            for offset in range(first, first + step * _LONGEST_CONTEXT, step):
                if words[one + offset] != words[other + offset]:
                    break
                shared += 1
                if words[one + offset] == BOUNDARY:
                    break
        return shared

    def _suspects(self, layer: str, size: int, starts: list[int]) -> Iterator[_Suspect]:
        by_start = self._annotations.get((layer, size), {})
        annotations = [by_start.get(start, "") for start in starts]
        if len({*annotations}) == 1:
            return
        counts = Counter(annotations)
        by_annotation: dict[str, list[int]] = {}
        for start, annotation in zip(starts, annotations, strict=True):
            by_annotation.setdefault(annotation, []).append(start)
        for annotation, own_starts in by_annotation.items():
            usual = max((other for other in counts if other != annotation), key=counts.__getitem__)
            if counts[usual] < counts[annotation]:
                continue
            others = by_annotation[usual][:_MOST_COMPARED]
            for start in own_starts:
                context, nearest = max((self._common_context(start, o, size), -o) for o in others)
                odds = counts[usual] / (len(starts) - counts[usual])
                score = log2(odds) + 1.5 * log2(context + size - 1) - _LAYERS[layer][1]
                yield _Suspect(
                    score, start, size, layer, annotation, usual, counts[usual], -nearest
                )

    def _with_other_contexts(self, suspects: list[_Suspect]) -> Iterator[_Suspect]:
        """Score an annotation higher the less often its nucleus has it in any context."""
        words = self._corpus.words

        def key(layer: str, start: int, size: int, annotation: str) -> tuple[str, ...]:
            return layer, annotation, *words[start : start + size]

        counts = {key(s.layer, s.start, s.size, s.annotation): 0 for s in suspects}
        first_words = {words[suspect.start] for suspect in suspects}
        for (layer, size), by_start in self._annotations.items():
            for start, annotation in by_start.items():
                if (
                    words[start] in first_words
                    and (found := key(layer, start, size, annotation)) in counts
                ):
                    counts[found] += 1
        for suspect in suspects:
            count = counts[key(suspect.layer, suspect.start, suspect.size, suspect.annotation)]
            rarity = max(2 - log2(count), -1.5) if count else 0
            yield suspect._replace(score=suspect.score + rarity)

    def findings(self, known: dict[range, float]) -> Iterator[Finding]:
        """Yield the suspects. One error often causes several that overlap, so only the best counts.

        `known` has the scores of the nuclei that another test has found.
        """
        suspects = [
            suspect
            for size, starts in self._repeated_ngrams()
            for layer in _LAYERS
            if (layer, size) in self._annotations
            for suspect in self._suspects(layer, size, starts)
        ]
        suspects = [*self._with_other_contexts(suspects)]
        covered: set[int] = set()
        for suspect in sorted(suspects, key=lambda each: (-each.score, each.size, each.start)):
            positions = range(suspect.start, suspect.start + suspect.size)
            if covered.isdisjoint(positions):
                covered.update(positions)
                if suspect.score > known.get(positions, -inf):
                    yield self._finding(suspect)

    def _finding(self, suspect: _Suspect) -> Finding:
        corpus, layer, start = self._corpus, suspect.layer, suspect.start
        here, elsewhere = (
            f"the {layer} {annotation}" if annotation else _LAYERS[layer][0]
            for annotation in (suspect.annotation, suspect.usual)
        )
        other = corpus.location(suspect.usual_start)
        place = f"{other.file}:{other.line}" if other.file else f"sentence {other.sentence}"
        message = f"{here} here, but {elsewhere} for the same words in the same context"
        evidence = (
            f"{corpus.quoted(start, start + suspect.size)}: annotated otherwise "
            f"{counted(suspect.usual_count, 'time')}, as in {place}"
        )
        score = round(suspect.score, 2)
        return Finding(LIKELY, "variation", message, evidence, *corpus.location(start), score)
