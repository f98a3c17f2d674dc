"""Align two tokenizations of one text by the rules of the CoNLL 2018 shared task.

Both files are cut into blocks that end where they agree on a sentence's end and on its last
token, so that memory stays flat.
"""

import unicodedata
from collections.abc import Iterator
from itertools import takewhile
from operator import eq
from typing import NamedTuple

from treeconv.errors import InputError
from treeconv.eval.attachment import same_words
from treeconv.eval.pairing import Side, difference, mismatch
from treeconv.eval.ud_metrics import multiword_tokens
from treeconv.trees.dependencies import DependencyTree

Span = tuple[int, int]  # in the text without spaces


class Block(NamedTuple):
    """The shortest runs of gold and predicted sentences that cover the same text."""

    gold: list[DependencyTree]
    predicted: list[DependencyTree]
    pairs: list[tuple[int, int]] | None  # of aligned words; None where all are, one to one
    spans: tuple[int, ...]  # correct, gold and predicted tokens; then the same for sentences


class _Word(NamedTuple):
    start: int  # of its token, in the text without spaces
    end: int
    in_multiword: bool
    form: str


def _without_spaces(form: str) -> str:
    return "".join(c for c in form if unicodedata.category(c) != "Zs")


def _tokens(sentence: DependencyTree) -> Iterator[tuple[str, list[str]]]:
    """Yield each token as the text has it, with its words if it is a multiword token."""
    multiword = {first: (last, form) for first, last, form in multiword_tokens(sentence)}
    words, number = sentence.words, 1
    while number <= len(words):
        last, form = multiword.get(number, (0, words[number - 1]))
        yield form, words[number - 1 : last]
        number = max(number, last) + 1


class _Stretch:
    """The sentences that one file contributes to a block."""

    def __init__(self, first: DependencyTree) -> None:
        self.sentences: list[DependencyTree] = []
        self.sentence_spans: set[Span] = set()
        self.tokens: list[tuple[Span, str]] = []
        self.words: list[_Word] = []
        self.length = 0
        self.unmatched = ""  # the end of its text, which the other file has yet to reach
        self.extend(first)

    def extend(self, sentence: DependencyTree) -> None:
        first = self.length
        for form, parts in _tokens(sentence):
            token = _without_spaces(form)
            start, self.length = self.length, self.length + len(token)
            self.unmatched += token
            self.tokens.append(((start, self.length), form))
            self.words += [
                _Word(start, self.length, bool(parts), word.lower()) for word in parts or [token]
            ]
        self.sentences.append(sentence)
        self.sentence_spans.add((first, self.length))

    def spans_against(self, other: "_Stretch") -> tuple[int, ...]:
        tokens = {span for span, _ in self.tokens} & {span for span, _ in other.tokens}
        sentences = self.sentence_spans & other.sentence_spans
        return (
            *(len(tokens), len(self.tokens), len(other.tokens)),
            *(len(sentences), len(self.sentences), len(other.sentences)),
        )


def _other_text(
    gold: Side[DependencyTree],
    predicted: Side[DependencyTree],
    gold_side: _Stretch,
    predicted_side: _Stretch,
) -> InputError:
    """Return the error that names the first tokens whose characters differ."""
    agreed = gold_side.length - len(gold_side.unmatched)
    agreed += sum(takewhile(bool, map(eq, gold_side.unmatched, predicted_side.unmatched)))
    our_ends, their_ends = (
        {0, *(span[1] for span, _ in stretch.tokens)} for stretch in (gold_side, predicted_side)
    )
    start = max(end for end in our_ends & their_ends if end <= agreed)
    a, b = (
        [form for span, form in stretch.tokens if span[0] >= start]
        for stretch in (gold_side, predicted_side)
    )
    return mismatch(
        *(gold, predicted, gold_side.sentences[-1], predicted_side.sentences[-1]),
        lambda sentence: [form for form, _ in _tokens(sentence)],
        difference(a, b, plain=str),
    )


def blocks(gold: Side[DependencyTree], predicted: Side[DependencyTree]) -> Iterator[Block]:
    """Yield the two files as blocks of sentences, each with its aligned words.

    A predicted sentence without words is a failed parse.
    """
    while True:
        g, p = gold.next(), predicted.next()
        if g is not None and p is not None and not len(p):
            tokens = len(g) - sum(last - first for first, last, _ in multiword_tokens(g))
            yield Block([g], [], [], (0, tokens, tokens, 0, 1, 1))
            continue
        if g is None and p is None:
            return
        if g is None or p is None:
            raise mismatch(gold, predicted, g, p)
        if same_words(g, p) and (multiword := multiword_tokens(g)) == multiword_tokens(p):
            tokens = len(g) - sum(last - first for first, last, _ in multiword)
            yield Block([g], [p], None, (tokens, tokens, tokens, 1, 1, 1))
            continue
        gold_side, predicted_side = _Stretch(g), _Stretch(p)
        while True:
            common = min(len(gold_side.unmatched), len(predicted_side.unmatched))
            if gold_side.unmatched[:common] != predicted_side.unmatched[:common]:
                raise _other_text(gold, predicted, gold_side, predicted_side)
            gold_side.unmatched, predicted_side.unmatched = (
                gold_side.unmatched[common:],
                predicted_side.unmatched[common:],
            )
            level = gold_side.length == predicted_side.length
            if level and gold_side.words[-1][:3] == predicted_side.words[-1][:3]:
                break
            behind, side = (
                (gold_side, gold)
                if gold_side.length <= predicted_side.length
                else (predicted_side, predicted)
            )
            if (following := side.next()) is not None:
                behind.extend(following)
            elif level:
                break
            else:
                raise _other_text(gold, predicted, gold_side, predicted_side)
        pairs = _align(gold_side.words, predicted_side.words)
        yield Block(
            gold_side.sentences,
            predicted_side.sentences,
            pairs,
            gold_side.spans_against(predicted_side),
        )


def _align(gold: list[_Word], predicted: list[_Word]) -> list[tuple[int, int]]:
    """Return the aligned pairs.

    Words pair up by their spans, or around multiword tokens by form.
    """
    pairs = []
    g = p = 0
    while g < len(gold) and p < len(predicted):
        gold_side, predicted_side = gold[g], predicted[p]
        if gold_side.in_multiword or predicted_side.in_multiword:
            g += not gold_side.in_multiword and gold_side.start < predicted_side.start
            p += not predicted_side.in_multiword and predicted_side.start < gold_side.start
            end = gold_side.end if gold_side.in_multiword else predicted_side.end
            g_end, p_end = _region(gold, predicted, g, p, end)
            common = _common_subsequence(gold[g:g_end], predicted[p:p_end])
            pairs += [(g + i, p + j) for i, j in common]
            g, p = g_end, p_end
        elif gold_side[:2] == predicted_side[:2]:
            pairs.append((g, p))
            g, p = g + 1, p + 1
        elif gold_side.start <= predicted_side.start:
            g += 1
        else:
            p += 1
    return pairs


def _region(gold: list[_Word], predicted: list[_Word], g: int, p: int, end: int) -> tuple[int, int]:
    """Return where the overlapping multiword tokens that reach at least to `end` leave off."""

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
