"""Split words into an encoder's subword tokens, in windows that fit its maximum length."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from tokenizers import Tokenizer

from treeconv.parsers.scorers.description import EncoderSpec

_FIRST, _LAST = 8, 4  # the tokens that are kept of a word with more
_LONGEST = 200  # characters of a word that are tokenized
_QUOTES = {"``": '"', "''": '"'}  # no encoder was trained on Penn's
_REMEMBERED = 1 << 16


class Windows(NamedTuple):
    tokens: list[list[int]]  # of each window, with the first and last one
    places: list[tuple[int, int]]  # the window and position at which each token is read
    sizes: list[int]  # how many of those belong to each word


class Splitter:
    """Splits words into subwords.

    Each word gets at least one, and a word that looks like a special token does not become one.
    """

    def __init__(self, spec: EncoderSpec, tokenizer: str) -> None:
        self.spec, self.tokenizer = spec, Tokenizer.from_str(tokenizer)
        self.tokenizer.no_truncation()
        self.tokenizer.no_padding()
        self.tokenizer.encode_special_tokens = True
        added = self.tokenizer.get_added_tokens_decoder()
        self.special = {spec.first, spec.last, *(i for i in added if added[i].special)}
        self.tokens = lru_cache(_REMEMBERED)(self._tokens)

    def check_fits(self, embeddings: int) -> None:
        """Raise ValueError unless each token has one of this many embeddings."""
        spec = self.spec
        used = (*self.tokenizer.get_vocab().values(), spec.first, spec.last, spec.unknown)
        if not 0 <= min(used) <= max(used) < embeddings:
            raise ValueError("its tokenizer has tokens that its weights do not know")

    def _tokens(self, word: str) -> tuple[int, ...]:
        if len(word) > _LONGEST:
            word = word[: _LONGEST // 2] + word[-_LONGEST // 2 :]
        # The space is how byte-level and SentencePiece vocabularies know that a word begins.
        found = self.tokenizer.encode(" " + _QUOTES.get(word, word), add_special_tokens=False).ids
        found = [self.spec.unknown if token_id in self.special else token_id for token_id in found]
        return (*found[:_FIRST], *found[_FIRST:][-_LAST:]) or (self.spec.unknown,)

    def count(self, words: Sequence[str]) -> int:
        return sum(len(self.tokens(word)) for word in words)

    def windows(self, words: Sequence[str]) -> Windows:
        """Return windows that overlap by half.

        Each subword is read in the one where it is most central.
        """
        spec, by_word = self.spec, [*map(self.tokens, words)]
        tokens = [token for subwords in by_word for token in subwords]
        last = max(len(tokens) - spec.window, 0)
        starts = [*range(0, last, max(spec.window // 2, 1)), last]
        places: list[tuple[int, int]] = []
        for number, start in enumerate(starts):
            end = (start + starts[number + 1] + spec.window) // 2 if start < last else len(tokens)
            places += [(number, 1 + i - start) for i in range(len(places), end)]
        windows = [[spec.first, *tokens[at : at + spec.window], spec.last] for at in starts]
        return Windows(windows, places, [*map(len, by_word)])
