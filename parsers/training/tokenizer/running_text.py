"""Recover the spacing that sentences had in their text, as far as CoNLL-U records it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from operator import add
from typing import NamedTuple

from treeconv.parsers.features.character_kinds import describe_character
from treeconv.trees.comparison_keys import comparison_key
from treeconv.trees.dependencies import DependencyTree

_ROW = re.compile(r"^(\d+)(?:-(\d+))?\t([^\t]*)\t.*?(SpaceAfter=No[^\t\n]*)?$", re.MULTILINE)
_TEXT = re.compile(r"#\s*text\s*=(.*)")
_OF_WORDS = ("MARK", "UPPER", "LOWER", "LETTER", "DIGIT", "HAN", "HIRAGANA", "KATAKANA", "UNSPACED")
_PARAGRAPH = re.compile(r"#\s*new(par|doc)\b")


class SpacedSentence(NamedTuple):
    """A sentence as it is written: its tokens, the spaces between them, and its
    multiword tokens.
    """

    tokens: list[str]
    spaced: list[bool]  # whether a space follows each
    parts: dict[int, list[str]]  # the words of each multiword token, by its place
    begins_paragraph: bool = False

    def text(self) -> str:
        return "".join(
            [token + " " * gap for token, gap in zip(self.tokens, self.spaced, strict=True)]
        )

    def starts(self) -> list[int]:
        """Return where each token begins in the text."""
        return [*accumulate(map(add, map(len, self.tokens), self.spaced), initial=0)][:-1]

    def runs_into_next(self) -> bool:
        """Return whether no space follows it.

        One that ends in a letter does have a space behind it, whatever its treebank says. Thai
        treebanks mark the last word as they do all others, though only a space ends a sentence.
        """
        return not (
            self.spaced[-1] or describe_character(ord(self.tokens[-1][-1:] or " "))[0] in _OF_WORDS
        )

    def has_text(self) -> bool:
        """Return whether it is more than words with spaces between them."""
        return not all(self.spaced)


def _by_columns(sentence: DependencyTree) -> SpacedSentence:
    begins = any(map(_PARAGRAPH.match, sentence.comments))
    written, words, covered = SpacedSentence([], [], {}, begins), sentence.words, 0
    for first, last, form, tight in _ROW.findall(str(sentence)):
        if last and covered < int(first) < int(last) <= len(words):
            covered = int(last)
            written.parts[len(written.tokens)] = words[int(first) - 1 : covered]
        elif last or int(first) <= covered:
            continue
        written.tokens.append(form)
        written.spaced.append(not tight)
    return written


def in_text(written: SpacedSentence, text: str) -> SpacedSentence | None:
    """Return the tokens as they are spelled and spaced in `text`; None if it is another text."""
    parts, wanted = [*map(comparison_key, text)], [*map(comparison_key, written.tokens)]
    if "".join(parts) != "".join(wanted) or not all(wanted):
        return None
    starts = {at: i for i, at in enumerate(accumulate(map(len, parts), initial=0))}
    ends = [starts.get(at) for at in accumulate(map(len, wanted))]
    if None in ends:
        return None
    spans = [text[start:end] for start, end in pairwise([0, *ends])]
    spaced = [span[-1].isspace() for span in spans]
    return written._replace(tokens=[span.strip() for span in spans], spaced=spaced)


def _by_comment(sentence: DependencyTree, written: SpacedSentence) -> SpacedSentence:
    for comment in sentence.comments:
        if (found := _TEXT.match(comment)) and found[1].split() != written.tokens:
            return in_text(written, f"{found[1]} ") or written
    return written


def as_written(sentences: Sequence[DependencyTree]) -> list[SpacedSentence]:
    """Return the sentences with their spacing: by `SpaceAfter=No`, or where there is none by `#
    text`.
    """
    written = [*map(_by_columns, sentences)]
    if has_running_text(written):
        return written
    return [*map(_by_comment, sentences, written)]


def has_running_text(sentences: Sequence[SpacedSentence]) -> bool:
    """Return whether more than a tenth of the sentences have spacing of their own."""
    return 10 * sum(map(SpacedSentence.has_text, sentences)) > len(sentences)


def lacks_spaces(sentences: Sequence[SpacedSentence]) -> bool:
    """Return whether most tokens have no space behind them, as in Chinese and Thai."""
    spaced = sum(sum(sentence.spaced) for sentence in sentences)
    return 2 * spaced < sum(len(sentence.spaced) for sentence in sentences)


def spaced_like(
    sentences: Iterable[SpacedSentence], texts: Iterable[SpacedSentence]
) -> list[SpacedSentence | None]:
    """Return each sentence with the spacing of the one in `texts` that has the same characters, or
    None.
    """
    by_skeleton = {"".join(map(comparison_key, text.tokens)): text for text in texts}
    found: list[SpacedSentence | None] = []
    for sentence in sentences:
        other = by_skeleton.get("".join(map(comparison_key, sentence.tokens)))
        respaced = other and in_text(sentence, other.text())
        found.append(
            other and respaced and respaced._replace(begins_paragraph=other.begins_paragraph)
        )
    return found


def running_text(sentences: Iterable[SpacedSentence]) -> Iterator[str]:
    """Yield the text of the sentences, a paragraph at a time."""
    paragraph: list[str] = []
    for sentence in sentences:
        if sentence.begins_paragraph:
            yield "".join(paragraph) + "\n\n"
            paragraph.clear()
        is_spaced = sentence.spaced[-1] or sentence.runs_into_next()
        paragraph.append(sentence.text() if is_spaced else sentence.text() + " ")
    yield "".join(paragraph)
