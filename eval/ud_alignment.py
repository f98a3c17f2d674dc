"""Align two tokenizations of one text by the rules of the CoNLL 2018 shared task.

Both files are cut into blocks that end where they agree on a sentence's end and on its last
token, so that memory stays flat.
"""

import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from treeconv.eval.attachment import same_words
from treeconv.eval.pairing import Side, mismatch
from treeconv.eval.ud_metrics import multiword_tokens
from treeconv.trees.dependencies import DependencyTree

Block = tuple[list[DependencyTree], list[DependencyTree], list[tuple[int, int]] | None]


class _Word(NamedTuple):
    start: int  # of its token, in the text without spaces
    end: int
    in_multiword: bool
    form: str


def _without_spaces(form: str) -> str:
    return "".join(c for c in form if unicodedata.category(c) != "Zs")


class _Stretch:
    """The sentences that one file contributes to a block."""

    def __init__(self, first: DependencyTree) -> None:
        self.sentences: list[DependencyTree] = []
        self.words: list[_Word] = []
        self.length = 0
        self.unmatched = ""  # the end of its text, which the other file has yet to reach
        self.extend(first)

    def extend(self, sentence: DependencyTree) -> None:
        self.sentences.append(sentence)
        tokens = {first: (last, form) for first, last, form in multiword_tokens(sentence)}
        covered = start = 0
        for number, form in enumerate(sentence.words, 1):
            if number > covered:
                covered, token = tokens.get(number, (0, form))
                token = _without_spaces(token)
                start, self.length = self.length, self.length + len(token)
                self.unmatched += token
            own = form if covered else _without_spaces(form)
            self.words.append(_Word(start, self.length, covered > 0, own.lower()))


def blocks(gold: Side[DependencyTree], predicted: Side[DependencyTree]) -> Iterator[Block]:
    while True:
        g, p = gold.next(), predicted.next()
        if g is None and p is None:
            return
        if g is None or p is None:
            raise mismatch(gold, predicted, g, p)
        if same_words(g, p) and multiword_tokens(g) == multiword_tokens(p):
            yield [g], [p], None
            continue
        ours, theirs = _Stretch(g), _Stretch(p)
        while True:
            common = min(len(ours.unmatched), len(theirs.unmatched))
            if ours.unmatched[:common] != theirs.unmatched[:common]:
                raise mismatch(gold, predicted, ours.sentences[-1], theirs.sentences[-1])
            ours.unmatched, theirs.unmatched = ours.unmatched[common:], theirs.unmatched[common:]
            level = ours.length == theirs.length
            if level and ours.words[-1][:3] == theirs.words[-1][:3]:
                break
            behind, side = (ours, gold) if ours.length <= theirs.length else (theirs, predicted)
            if (following := side.next()) is not None:
                behind.extend(following)
            elif level:
                break
            else:
                raise mismatch(gold, predicted, ours.sentences[-1], theirs.sentences[-1])
        yield ours.sentences, theirs.sentences, _align(ours.words, theirs.words)


def _align(gold: list[_Word], predicted: list[_Word]) -> list[tuple[int, int]]:
    """Plain words pair up by their spans; around multiword tokens, by their forms."""
    pairs = []
    g = p = 0
    while g < len(gold) and p < len(predicted):
        ours, theirs = gold[g], predicted[p]
        if ours.in_multiword or theirs.in_multiword:
            g += not ours.in_multiword and ours.start < theirs.start
            p += not theirs.in_multiword and theirs.start < ours.start
            end = ours.end if ours.in_multiword else theirs.end
            g_end, p_end = _region(gold, predicted, g, p, end)
            common = _common_subsequence(gold[g:g_end], predicted[p:p_end])
            pairs += [(g + i, p + j) for i, j in common]
            g, p = g_end, p_end
        elif ours[:2] == theirs[:2]:
            pairs.append((g, p))
            g, p = g + 1, p + 1
        elif ours.start <= theirs.start:
            g += 1
        else:
            p += 1
    return pairs


def _region(gold: list[_Word], predicted: list[_Word], g: int, p: int, end: int) -> tuple[int, int]:
    """Where the overlapping multiword tokens that reach at least to `end` leave off."""

    def within(words: list[_Word], i: int) -> bool:
        return i < len(words) and (
            words[i].start < end if words[i].in_multiword else words[i].end <= end
        )

    while within(gold, g) or within(predicted, p):
        if p == len(predicted) or (g < len(gold) and gold[g].start <= predicted[p].start):
            word, g = gold[g], g + 1
        else:
            word, p = predicted[p], p + 1
        if word.in_multiword:
            end = max(end, word.end)
    return g, p


def _common_subsequence(gold: list[_Word], predicted: list[_Word]) -> Iterator[tuple[int, int]]:
    longest = [[0] * (len(predicted) + 1) for _ in range(len(gold) + 1)]
    for g in reversed(range(len(gold))):
        for p in reversed(range(len(predicted))):
            both = longest[g + 1][p + 1] + (gold[g].form == predicted[p].form)
            longest[g][p] = max(both, longest[g + 1][p], longest[g][p + 1])
    g = p = 0
    while g < len(gold) and p < len(predicted):
        if gold[g].form == predicted[p].form:
            yield g, p
            g, p = g + 1, p + 1
        elif longest[g][p] == longest[g + 1][p]:
            g += 1
        else:
            p += 1
