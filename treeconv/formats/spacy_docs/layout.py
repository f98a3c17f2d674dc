"""Lay out the words of sentences as spaCy's tokens, which together are exactly a text."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from treeconv.trees.conllu_lines import FORM, lines_of, tokens_among, word_range
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence
from treeconv.trees.spacing import is_marked_tight

Span = tuple[int, int]


class TextLayout(NamedTuple):
    """A text, and the characters of each word of each sentence in it."""

    text: str
    spans: list[list[Span]]


def _own_text(sentence: Sentence) -> tuple[str, list[Span]]:
    """Return a sentence's text with the space behind it, and where its tokens stand there."""
    text, spans = "", list[Span]()
    if isinstance(sentence, DependencyTree):
        for token in tokens_among(lines_of(sentence)):
            words = word_range(token)
            if words.start == len(spans) + 1 and words.stop <= len(sentence) + 1:
                form = token[FORM].ljust(len(words), "_")  # each word needs a character
                spans += [(len(text), len(text) + len(form))] * len(words)
                text += form if is_marked_tight(token) else form + " "
        if len(spans) == len(sentence):
            return text, spans
        text, spans = "", []
    offsets = sentence.offsets
    for position, word in enumerate(sentence.words, 1):
        spans.append((len(text), len(text) + len(word or "_")))
        touches = (
            offsets and offsets[position:] and offsets[position][0] <= offsets[position - 1][1]
        )
        text += (word or "_") + ("" if touches else " ")
    return text, spans


def _divided(spans: Sequence[Span], words: Sequence[str]) -> list[Span] | None:
    """Divide each token's characters among its words. Return None if a token has too few."""
    found: list[Span] = []
    for (start, end), group in groupby(zip(spans, words, strict=True), lambda pair: pair[0]):
        forms = [form for _, form in group]
        if end - start < len(forms):
            return None
        for later, form in zip(reversed(range(len(forms))), forms, strict=True):
            stop = min(start + max(len(form), 1), end - later) if later else end
            found.append((start, stop))
            start = stop
    return found


def in_own_text(sentences: Sequence[Sentence]) -> TextLayout:
    """Return the layout in the text that the sentences themselves spell."""
    texts, all_spans, size = [], [], 0
    for sentence in sentences:
        text, spans = _own_text(sentence)
        divided = _divided(spans, sentence.words)
        assert divided is not None
        all_spans.append([(size + start, size + end) for start, end in divided])
        texts.append(text)
        size += len(text)
    return TextLayout("".join(texts).rstrip(" "), all_spans)


def in_given_text(sentences: Sequence[Sentence], text: str) -> TextLayout | None:
    """Return the layout by the sentences' offsets, or None if those do not lead into this text."""
    all_spans, end = [], 0
    for sentence in sentences:
        offsets = sentence.offsets
        if not offsets or (spans := _divided(offsets, sentence.words)) is None:
            return None
        for start, stop in spans:
            if not end <= start < stop <= len(text):
                return None
            end = stop
        all_spans.append(spans)
    return TextLayout(text, all_spans)


def tokens_of(layout: TextLayout) -> tuple[list[str], list[bool], list[list[int]]]:
    """Return spaCy's tokens, whether a space follows each, and the token of each word.

    Any other text between the words is a token of its own, as in spaCy.
    """
    tokens: list[str] = []
    spaces: list[bool] = []

    def add_gap(gap: str) -> None:
        if tokens and gap.startswith(" "):
            spaces[-1], gap = True, gap[1:]
        parts = re.findall(r"\s+|\S+", gap)
        tokens.extend(parts)
        spaces.extend([False] * len(parts))

    positions, end = [], 0
    for spans in layout.spans:
        positions.append(of_sentence := list[int]())
        for start, stop in spans:
            add_gap(layout.text[end:start])
            of_sentence.append(len(tokens))
            tokens.append(layout.text[start:stop])
            spaces.append(False)
            end = stop
    add_gap(layout.text[end:])
    return tokens, spaces, positions
