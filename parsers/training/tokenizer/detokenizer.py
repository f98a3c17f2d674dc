"""Make running text of a treebank that has only words.

Where the spacing of real text varies or is unknown, it is drawn at random, so that the tokenizer
learns to cope with either.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from treeconv.parsers.features.character_kinds import describe_character
from treeconv.parsers.passes.tokenizer.description import SpellingSpec
from treeconv.parsers.training.tokenizer.running_text import SpacedSentence
from treeconv.trees.comparison_keys import unescaped

_SURE, _LIKELY, _EVEN, _RARE = 0.98, 0.85, 0.6, 0.2  # chances that there is no space
_NO_SPACES = ("HAN", "HIRAGANA", "KATAKANA", "UNSPACED")
_QUOTES = {"``": '"', "''": '"', "`": "'"}
_SIDES = dict.fromkeys(("``", "`", "„", "«", "‘", "‚"), True) | dict.fromkeys(("''", "»"), False)
_ENDING = re.compile(r"(?:n['’]t|['’]\w+)$", re.IGNORECASE)
_RUN_TOGETHER = {("can", "not"), ("gon", "na"), ("wan", "na"), ("got", "ta")}
_COMMONEST = 40  # words, such as "and", that no prefix is written together with


class _Word(NamedTuple):
    """A word for detokenizing.

    `left` and `right` are the probabilities of no space on that side.
    """

    text: str
    left: float = 0
    right: float = 0
    is_quote: bool = False
    is_link: bool = False  # whether it touches both or neither, as a hyphen does
    is_prefix: bool = False


def _kind(character: str) -> str:
    return describe_character(ord(character))[0]


class Detokenizer:
    """Makes running text of a treebank's words, by rules."""

    def __init__(
        self, sentences: Sequence[SpacedSentence], spelling: SpellingSpec, seed: int
    ) -> None:
        self.words = Counter(token for sentence in sentences for token in sentence.tokens)
        self.spelling, self.random = spelling, Random(seed)
        self.commonest = {word for word, _ in self.words.most_common(_COMMONEST)}
        self.within: Counter[str] = Counter()  # marks and endings in longer words
        for word, times in self.words.items():
            if not word.isalnum():
                marks = re.findall(r"(?<=\w)\W(?=\w)", word)
                ending = _ENDING.search(word)
                for part in marks + ([ending[0].lower()] if ending and ending.start() else []):
                    self.within[part] += times
        decimals = Counter(re.findall(r"^\d+([.,])\d\d?$", "\n".join(self.words), re.MULTILINE))
        self.has_decimal_commas = decimals[","] > decimals["."]
        self.describe_character = cache(self._described)

    def _stands_alone(self, word: str) -> bool:
        """Return whether the treebank splits it off, rather than leaving it in longer words."""
        return self.words[word] > 2 * self.within[word.lower()]

    def _described(self, word: str) -> _Word:
        text = _QUOTES.get(word) or unescaped(word)
        if self.spelling.space == "_" and "_" in text.strip("_"):
            text = text.replace("'_", "'").replace("_", " ")
        if not (text := text.strip()):
            return _Word("_")
        first, last = _kind(text[0]), _kind(text[-1])
        if any(map(str.isalnum, text)):
            left, right = float(first in _NO_SPACES), float(last in _NO_SPACES)
            if first == "DASH" and text[1].isalpha():
                left = _SURE
            elif _ENDING.fullmatch(text) and self._stands_alone(word):
                left = _LIKELY
            if last in ("QUOTE", "DASH") and text[-2].isalpha():
                right = _LIKELY
            return _Word(text, left, right, is_prefix=last == "DASH")
        if ord(text[0]) >= 0x3000 and first != "EMOJI":
            return _Word(text, 1, 1)
        if first == "QUOTE" and len(text) == 1:
            return _Word(text, is_quote=True)
        if text[0] in ":;?!%‰":  # French has a space before these
            return _Word(text, _LIKELY)
        if first in ("STOP", "PAUSE", "CLOSING"):
            return _Word(text, _SURE)
        if first == "OPENING" or text in "¿¡":
            return _Word(text, 0, _SURE)
        if text in "$£€¥#§":
            return _Word(text, 0, _EVEN)
        chance = (_LIKELY if text in "-/–" else _EVEN) * self._stands_alone(word)
        return _Word(text, chance, chance, is_link=True)

    def _chance_between(self, left: str, right: str) -> float:
        """Return the probability of no space between two words, as in [4,13], 15h and cannot."""
        if left == ",":
            return _EVEN / 2 if right.isdigit() and not self.has_decimal_commas else 1 - _SURE
        if len(right) <= 2 and left.isdigit():
            return _RARE * (right.isalpha() and right not in self.commonest)
        return _EVEN * ((left, right) in _RUN_TOGETHER and not self.words[left + right])

    def __call__(self, sentence: SpacedSentence) -> SpacedSentence:
        random, open_quotes = self.random.random, set[str]()
        words = [*map(self.describe_character, sentence.tokens)]
        spaced = [True] * (len(words) + 1)  # before each word, and behind the last
        for i, word in enumerate(words):
            if word.is_quote:
                family = "'" if word.text in "'‘’‚" else '"'
                opens = _SIDES.get(sentence.tokens[i])
                if opens is None:
                    later = any(later_word.is_quote for later_word in words[i + 1 :])
                    opens = family not in open_quotes and (later or not i or family == '"')
                    opens = opens and i + 1 < len(words)
                open_quotes.add(family) if opens else open_quotes.discard(family)
                spaced[i + opens] &= random() > _SURE
            elif word.is_link:
                if 0 < i < len(words) - 1 and random() < word.left:
                    spaced[i] = spaced[i + 1] = False
                elif 0 < i < len(words) - 1 and random() < _RARE:
                    spaced[i + (random() < 0.5)] = False
            elif word.left or word.right:
                spaced[i] &= random() >= word.left
                if not (
                    word.is_prefix and self.commonest.intersection(sentence.tokens[i + 1 : i + 2])
                ):
                    spaced[i + 1] &= random() >= word.right
            if i and random() < self._chance_between(words[i - 1].text, word.text):
                spaced[i] = False
        spaced[-1] = words[-1].right < 1
        return sentence._replace(tokens=[word.text for word in words], spaced=spaced[1:])
