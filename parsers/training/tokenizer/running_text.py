"""Sentences as they stood in their text, as far as CoNLL-U says."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.skeletons import skeleton

_ROW = re.compile(r"^(\d+)(?:-(\d+))?\t([^\t]*)\t.*?(SpaceAfter=No[^\t\n]*)?$", re.MULTILINE)
_TEXT = re.compile(r"#\s*text\s*=(.*)")
_PARAGRAPH = re.compile(r"#\s*new(par|doc)\b")


class Written(NamedTuple):
    tokens: list[str]
    spaced: list[bool]  # whether a space follows each
    parts: dict[int, list[str]]  # the words of each multiword token, by its place
    begins_paragraph: bool = False

    def text(self) -> str:
        return "".join(
            [token + " " * gap for token, gap in zip(self.tokens, self.spaced, strict=True)]
        )

    def has_text(self) -> bool:
        """Whether it is more than words with spaces between them."""
        return not all(self.spaced)


def _by_columns(sentence: DependencyTree) -> Written:
    begins = any(map(_PARAGRAPH.match, sentence.comments))
    written, words, covered = Written([], [], {}, begins), sentence.words, 0
    for first, last, form, tight in _ROW.findall(str(sentence)):
        if last and covered < int(first) < int(last) <= len(words):
            covered = int(last)
            written.parts[len(written.tokens)] = words[int(first) - 1 : covered]
        elif last or int(first) <= covered:
            continue
        written.tokens.append(form)
        written.spaced.append(not tight)
    return written


def in_text(written: Written, text: str) -> Written | None:
    """The tokens as they are spelled and spaced in `text`; None if it is another text."""
    parts, wanted = [*map(skeleton, text)], [*map(skeleton, written.tokens)]
    if "".join(parts) != "".join(wanted) or not all(wanted):
        return None
    starts = {at: i for i, at in enumerate(accumulate(map(len, parts), initial=0))}
    ends = [starts.get(at) for at in accumulate(map(len, wanted))]
    if None in ends:
        return None
    spans = [text[start:end] for start, end in pairwise([0, *ends])]
    spaced = [span[-1].isspace() for span in spans]
    return written._replace(tokens=[span.strip() for span in spans], spaced=spaced)


def _by_comment(sentence: DependencyTree, written: Written) -> Written:
    for comment in sentence.comments:
        if (found := _TEXT.match(comment)) and found[1].split() != written.tokens:
            return in_text(written, f"{found[1]} ") or written
    return written


def as_written(sentences: Sequence[DependencyTree]) -> list[Written]:
    """By `SpaceAfter=No`, or where a treebank has none, by `# text`."""
    written = [*map(_by_columns, sentences)]
    if has_running_text(written):
        return written
    return [*map(_by_comment, sentences, written)]


def has_running_text(sentences: Sequence[Written]) -> bool:
    """A few sentences with their spacing do not speak for the others."""
    return 10 * sum(map(Written.has_text, sentences)) > len(sentences)


def spaced_like(sentences: Iterable[Written], texts: Iterable[Written]) -> list[Written | None]:
    """Each sentence as the one of `texts` that has the same characters, if any has."""
    by_skeleton = {"".join(map(skeleton, own.tokens)): own for own in texts}
    found: list[Written | None] = []
    for sentence in sentences:
        other = by_skeleton.get("".join(map(skeleton, sentence.tokens)))
        own = other and in_text(sentence, other.text())
        found.append(other and own and own._replace(begins_paragraph=other.begins_paragraph))
    return found


def running_text(sentences: Iterable[Written]) -> Iterator[str]:
    """A paragraph at a time."""
    paragraph: list[str] = []
    for sentence in sentences:
        if sentence.begins_paragraph:
            yield "".join(paragraph) + "\n\n"
            paragraph.clear()
        paragraph.append(sentence.text())
    yield "".join(paragraph)
