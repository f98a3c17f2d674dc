"""Split a token into its words, and respell words as the treebank would write them."""

import re
from functools import lru_cache
from typing import NamedTuple

from treeconv.parsers.passes.edits import change_case
from treeconv.parsers.passes.tokenizer.description import APART, IN_TOKEN, SpellingSpec
from treeconv.parsers.passes.tokenizer.splitter import plain

_INNER_APOSTROPHE = re.compile(r"(?<=\w['’])(?=\w)")


class Word(NamedTuple):
    form: str
    start: int  # of the token's characters that it stands for
    end: int


def _cut(token: str, parts: list[str]) -> list[Word]:
    """Cut a token into words as long as `parts`, which are in NFC and have no invisible
    characters.
    """
    words, start, size = [], 0, 0
    for part in parts[:-1]:
        size, end = size + len(part), start + 1
        while end < len(token) - 1 and len(plain(token[: end + 1])) <= size:
            end += 1
        words.append(Word(token[start:end], start, end))
        start = end
    return [*words, Word(token[start:], start, len(token))]


@lru_cache(maxsize=4096)
def words_in(token: str, result: str) -> list[Word]:
    """Return the words of a token. `result` is the output of a split rule, in lower case."""
    parts = re.split(f"[{IN_TOKEN}{APART}]", result)
    words = [Word(token, 0, len(token))]
    if "".join(parts) == change_case(plain(token)):
        cut = _cut(token, parts)
        return cut if all(word.form and word.form == word.form.strip() for word in cut) else words
    if APART in result or not all(parts):
        return words
    if token.isupper() and len(token) > 1:
        parts = [part.upper() for part in parts]
    elif token[0].isupper():
        parts[0] = change_case(parts[0], True)
    return [Word(part, 0, len(token)) for part in parts]


class Speller:
    """Respells the words of running text as the training treebank writes them."""

    def __init__(self, spec: SpellingSpec) -> None:
        self.marks = {word: (closing, opening) for word, opening, closing in spec.marks}
        self.inside = str.maketrans(dict(spec.inside) | {" ": spec.space})
        self.after_apostrophe = spec.after_apostrophe
        self.clitics, self.stems = dict(spec.clitics), dict(spec.stems)

    def spelled(self, word: str, opens: bool) -> str:
        if word in self.marks:
            return self.marks[word][opens]
        if self.after_apostrophe:
            word = _INNER_APOSTROPHE.sub(lambda _: self.after_apostrophe, word)
        return word.translate(self.inside)

    def known_form(self, word: str, is_clitic: bool) -> str:
        """Return the word that the model sees for a clitic that it does not know, or for the stem
        before it.
        """
        return (self.clitics if is_clitic else self.stems).get(plain(word).lower(), word)
