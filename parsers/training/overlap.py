"""Find the evaluation sentences that a parser is trained on."""

import re
from collections import defaultdict
from collections.abc import Iterable

from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

_NOT_LETTERS = re.compile(r"-[LR][RSC]B-|[\W_]+?")
_SHORTEST_PIECE = 25  # letters; a shorter beginning or end is shared by chance


def seen_in_training(evaluated: Iterable[Sentence], training: Iterable[Sentence]) -> int:
    """Return how many of `evaluated` have the same words as some training sentence."""
    known = {"\t".join(sentence.words) for sentence in training} - {""}
    return sum("\t".join(sentence.words) in known for sentence in evaluated)


def _letters(words: Iterable[str]) -> str:
    text = "".join(words)
    return _NOT_LETTERS.sub("", text).casefold() or text


def _spellings(sentence: Sentence) -> set[str]:
    """Return a sentence's letters, both as its words and as its multiword tokens have them."""
    words = sentence.words
    found = {_letters(words)}
    if isinstance(sentence, DependencyTree) and (tokens := sentence.multiword_tokens):
        for form, parts in reversed(tokens):
            words[parts[0].number - 1 : parts[-1].number] = [form]
        found.add(_letters(words))
    return found


class SentenceIndex:
    """Recognises some sentences by their letters and digits, however they are tokenized.

    With `finds_pieces`, it also recognises one that a tokenizer has split or joined to another.
    """

    def __init__(self, sentences: Iterable[Sentence], finds_pieces: bool = False) -> None:
        self.whole = {letters for sentence in sentences for letters in _spellings(sentence)}
        self.by_start: dict[str, list[str]] = defaultdict(list)
        self.by_end: dict[str, list[str]] = defaultdict(list)
        for letters in self.whole if finds_pieces else ():
            if len(letters) >= _SHORTEST_PIECE:
                self.by_start[letters[:_SHORTEST_PIECE]].append(letters)
                self.by_end[letters[-_SHORTEST_PIECE:]].append(letters)

    def __contains__(self, sentence: Sentence) -> bool:
        return any(map(self._has, _spellings(sentence)))

    def _has(self, letters: str) -> bool:
        same_start = self.by_start.get(letters[:_SHORTEST_PIECE], ())
        same_end = self.by_end.get(letters[-_SHORTEST_PIECE:], ())
        return (
            letters in self.whole
            or any(known.startswith(letters) or letters.startswith(known) for known in same_start)
            or any(known.endswith(letters) or letters.endswith(known) for known in same_end)
        )
