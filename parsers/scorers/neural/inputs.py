"""Turn words into the network's numbered inputs, in batches. This module imports no PyTorch."""

from collections.abc import Iterable, Iterator, Sequence

from treeconv.parsers.scorers.description import NeuralSpec

PADDING, _UNKNOWN, _BEGIN, _END, FIRST_KNOWN = range(5)  # numbers of characters
KERNEL = 5  # the characters that the convolution sees at once
_EDGE = 9  # the characters that are read at each end of a longer word
LONGEST_ARC = 24  # arcs that are longer share a bias
IMPOSSIBLE = -1e4  # the score of an arc from a word to itself, or to padding
MAX_LAYERS = 8


def folded(word: str) -> str:
    """Return the word as the vocabulary has it."""
    return word.lower()


class Vocabulary:
    """Gives words and characters the numbers of their embeddings."""

    def __init__(self, spec: NeuralSpec) -> None:
        self.characters = {character: i for i, character in enumerate(spec.alphabet, FIRST_KNOWN)}
        self.words = {word: i for i, word in enumerate(spec.vocabulary, 1)}

    def word_numbers(self, words: Iterable[str]) -> list[int]:
        """Return each word's number, which is 0 if it is unknown."""
        return [self.words.get(folded(word), 0) for word in words]

    def spellings(self, words: Iterable[str]) -> tuple[list[int], list[list[int]]]:
        """Return the numbers of all the words' characters in one list, with padding between words.

        The second result lists, for each word, where the windows around its characters begin. A
        short word repeats its last window, so that all have the same number.
        """
        numbers: list[int] = []
        margin, windows = [PADDING] * (KERNEL // 2), []
        for word in words:
            ends = word if len(word) <= 2 * _EDGE else word[:_EDGE] + word[-_EDGE:]
            first, last = len(numbers), len(numbers) + len(ends) + 1
            numbers += [*margin, _BEGIN, *[self.characters.get(c, _UNKNOWN) for c in ends], _END]
            windows.append([*range(first, last), *[last] * (2 * _EDGE + 1 - len(ends))])
        return numbers, windows


def word_types(sentences: Iterable[Sequence[str]]) -> tuple[list[str], list[int]]:
    """Return the distinct words, and for each word of the sentences its place among those."""
    types: dict[str, int] = {}
    places = [types.setdefault(word, len(types)) for sentence in sentences for word in sentence]
    return [*types], places


def groups(order: Iterable[int], sizes: Sequence[int], batch_tokens: int) -> Iterator[list[int]]:
    """Yield batches of neighbours in `order`, each of at most `batch_tokens` tokens when padded."""
    group: list[int] = []
    largest = 0
    for number in order:
        largest = max(largest, sizes[number])
        if group and largest * (len(group) + 1) > batch_tokens:
            yield group
            group, largest = [], sizes[number]
        group.append(number)
    if group:
        yield group


def groups_by_size(sizes: Sequence[int], batch_tokens: int) -> Iterator[list[int]]:
    """Yield batches of the numbers of items of similar size."""
    return groups(sorted(range(len(sizes)), key=sizes.__getitem__), sizes, batch_tokens)
