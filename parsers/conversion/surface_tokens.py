"""A sentence as a row of tokens, by whose characters two treebanks are compared."""

import re
from functools import lru_cache
from typing import NamedTuple

from treeconv.eval.ud_metrics import multiword_tokens
from treeconv.parsers.passes.tokenizer.description import IN_TOKEN
from treeconv.trees.comparison_keys import ESCAPES, comparison_key
from treeconv.trees.dependencies import DependencyTree

# What stands before a token that is not a later word of a multiword token (IN_TOKEN).
SPACE, NO_SPACE = " ", ""
NO_SPACE_AFTER = "SpaceAfter=No"
_CHARACTER = re.compile("|".join(map(re.escape, ESCAPES)) + "|.[\u0300-\u036f]*", re.DOTALL)


class SurfaceToken(NamedTuple):
    """A word, or a contraction: a multiword token that is not just its words in a row."""

    form: str
    first: int  # its words, counted from 0
    last: int
    gap: str  # SPACE, NO_SPACE or IN_TOKEN


def key_of(form: str) -> str:
    """Return the characters by which a token is compared. There is at least one."""
    return comparison_key(form) or "_"


def surface_tokens(sentence: DependencyTree, keeps_contractions: bool = True) -> list[SurfaceToken]:
    """Return the tokens of a sentence. Without `keeps_contractions` each word is one."""
    words, tokens, gap = sentence.words, [], SPACE
    groups = {
        first - 1: (last - 1, form)
        for first, last, form in multiword_tokens(sentence)
        if 0 < first < last <= len(words)
    }
    position = 0
    while position < len(words):
        if position not in groups:
            tokens.append(SurfaceToken(words[position], position, position, gap))
            position += 1
            gap = NO_SPACE if NO_SPACE_AFTER in sentence._cell(position, "misc") else SPACE
            continue
        last, form = groups[position]
        if keeps_contractions and "".join(map(key_of, words[position : last + 1])) != key_of(form):
            tokens.append(SurfaceToken(form, position, last, gap))
        else:
            for word in range(position, last + 1):
                tokens.append(
                    SurfaceToken(words[word], word, word, gap if word == position else IN_TOKEN)
                )
        line = multiword_line(sentence, position)
        gap, position = NO_SPACE if NO_SPACE_AFTER in line else SPACE, last + 1
    return tokens


def multiword_line(sentence: DependencyTree, position: int) -> str:
    """Return the line of the multiword token that begins with this word, or an empty string."""
    found = re.search(r"^\d+-\d+\t.*", sentence._lines(position), re.MULTILINE)
    return found[0] if found else ""


@lru_cache(maxsize=1 << 14)
def characters_of(form: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the characters of a token, and what stands between each two, such as `_` or nothing.

    An escape such as -LRB-, and a letter with its accents, count as one character.
    """
    characters: list[str] = []
    separators, pending = [], ""
    for character in _CHARACTER.findall(form):
        if not comparison_key(character):
            pending += character
        elif characters:
            characters.append(character)
            separators.append(pending)
            pending = ""
        else:
            characters.append(pending + character)
            pending = ""
    if "".join(map(comparison_key, characters)) != key_of(form):
        return (form,), ()
    characters[-1] += pending
    return tuple(characters), tuple(separators)
