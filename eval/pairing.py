"""Line up gold and predicted sentences, or say where that fails."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Generic, TypeVar

from treeconv.errors import InputError
from treeconv.eval.attachment import same_words
from treeconv.notes import counted
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

S = TypeVar("S", bound=Sentence)
_B = TypeVar("_B")
_SHOWN, _QUOTED = 80, 5  # words of a sentence, and of the place where two differ
_SPELLINGS = {"-LRB-": "(", "-RRB-": ")", "#LRB#": "(", "#RRB#": ")"}


class MismatchError(InputError):
    """The gold and the predicted treebank do not have the same sentences."""


class Side(Generic[S]):
    """The gold or the predicted treebank, read a sentence at a time.

    `blanks` counts the blank lines above the last sentence.
    """

    def __init__(self, sentences: Iterable[S], role: str) -> None:
        self._sentences = iter(sentences)
        self.name = role
        self.count = 0
        self.blanks = 0
        self._again: list[S] = []  # sentences that were put back, the next one last
        self._taken: list[S] | None = None

    def _next_or_blank(self) -> S | None:
        sentence = self._again.pop() if self._again else next(self._sentences, None)
        if sentence is not None and self._taken is not None:
            self._taken.append(sentence)
        return sentence

    def next(self) -> S | None:
        self.blanks = 0
        while (sentence := self._next_or_blank()) is not None and sentence.format == "blank":
            self.blanks += 1
        if sentence is not None:
            self.count += 1
            if self.count == 1 and sentence.file:
                self.name += f" ({sentence.file})"
        return sentence

    @contextmanager
    def tentatively(self) -> Iterator[Callable[[], None]]:
        """Put back what is read in the `with` block, unless the yielded function is called at its
        end.
        """
        count, blanks = self.count, self.blanks
        taken = self._taken = []
        yield taken.clear
        self._taken = None
        if taken:
            self._again += reversed(taken)
            self.count, self.blanks = count, blanks

    def total(self) -> int:
        while self.next() is not None:
            pass
        return self.count


def _plain(word: str) -> str:
    for spelling, character in _SPELLINGS.items():
        word = word.replace(spelling, character)
    return word


def difference(
    gold_item: list[str], predicted_item: list[str], plain: Callable[[str], str] = _plain
) -> str:
    """Quote the first words that differ.

    Where they would look alike, their code points are shown.
    """
    from difflib import SequenceMatcher

    pairs = zip(map(plain, gold_item), map(plain, predicted_item), strict=False)
    start = next(
        (i for i, (a, b) in enumerate(pairs) if a != b), min(len(gold_item), len(predicted_item))
    )
    gold_item, predicted_item = (
        gold_item[start : start + _SHOWN],
        predicted_item[start : start + _SHOWN],
    )
    for _, _, our_end, _, their_end in SequenceMatcher(
        None, gold_item, predicted_item
    ).get_opcodes()[:1]:
        gold_item, predicted_item = gold_item[:our_end], predicted_item[:their_end]
    a, b = (
        " ".join(words[:_QUOTED]) + (" ..." if len(words) > _QUOTED else "")
        for words in (gold_item, predicted_item)
    )
    if a == b:  # a word with a space in it
        return " against ".join(" ".join(map(repr, words)) for words in (gold_item, predicted_item))
    alike = unicodedata.normalize("NFKC", a) == unicodedata.normalize("NFKC", b)
    quoted = ascii if alike else repr
    return " against ".join(quoted(text) if text else "nothing" for text in (a, b))


def mismatch(
    gold: Side[S],
    predicted: Side[S],
    gold_item: S | None,
    predicted_item: S | None,
    words_of: Callable[[S], list[str]] = lambda sentence: sentence.words,
    first_difference: str | None = None,
    hint: str = "",
    read_ahead: int = 0,
) -> InputError:
    """Return the error for two sentences. `read_ahead` gold sentences have been read since."""

    def shown(sentence: S | None) -> str:
        if sentence is None:
            return "(no more sentences)"
        words = words_of(sentence)
        place = f"[line {sentence.line}] " if sentence.line else ""
        return place + " ".join(words[:_SHOWN]) + (" ..." if len(words) > _SHOWN else "")

    number = predicted.count if gold_item is None else gold.count - read_ahead
    id = gold_item.id if gold_item is not None else None
    named = f" (id {id})" if id and id != str(number) else ""
    lines = f"\n  gold:      {shown(gold_item)}\n  predicted: {shown(predicted_item)}"
    if gold_item is not None and predicted_item is not None:
        first = first_difference or difference(gold_item.words, predicted_item.words)
        lines += f"\n  first:     {first}"
    return MismatchError(
        f"the files do not line up: {gold.name} has {counted(gold.total(), 'sentence')}, "
        f"{predicted.name} has {predicted.total()}; "
        f"the first to differ is sentence {number}{named}{hint}{lines}"
    )


def _same(gold: Sentence, predicted: Sentence, equivalents: Mapping[str, str]) -> bool:
    if isinstance(gold, DependencyTree) and isinstance(predicted, DependencyTree):
        if same_words(gold, predicted):
            return True
    elif gold.words == predicted.words:
        return True

    def plain(sentence: Sentence) -> list[str]:
        return [equivalents.get(word, word) for word in map(_plain, sentence.words)]

    return plain(gold) == plain(predicted)


def pairs(
    gold: Side[S],
    predicted: Side[S],
    equivalents: Mapping[str, str],
    align: Callable[[Side[S], Side[S], S, S], _B | None],
    refuse: Callable[[Side[S], Side[S], S, S], InputError],
) -> Iterator[tuple[S, S | None] | _B]:
    """Yield each gold sentence with its parse, or with None if that failed.

    For sentences with other words, yield what `align` makes of them. A failed parse is a tree
    without words, or a blank line where a sentence is missing.
    """
    predicted_item = predicted.next()
    blanks = predicted.blanks
    previous: S | None = None
    spare = 0  # blank lines that may have stood for the previous sentence, if this one repeats it
    while (gold_item := gold.next()) is not None:
        if predicted_item is not None and _same(gold_item, predicted_item, equivalents):
            yield gold_item, predicted_item
        elif (
            gold_item
            and predicted_item
            and (block := align(gold, predicted, gold_item, predicted_item)) is not None
        ):
            yield block
        elif blanks or (spare and previous is not None and _same(gold_item, previous, {})):
            blanks, spare = (blanks - 1, spare) if blanks else (0, spare - 1)
            yield gold_item, None
            continue
        elif predicted_item is not None and not len(predicted_item):
            yield gold_item, None
        elif not len(gold_item):  # a parser has nothing to write for a sentence without words
            continue
        elif predicted_item is None:
            raise mismatch(gold, predicted, gold_item, None)
        else:
            raise refuse(gold, predicted, gold_item, predicted_item)
        previous, spare = gold_item, blanks
        predicted_item = predicted.next()
        blanks = predicted.blanks
    if predicted_item is not None:
        raise mismatch(gold, predicted, None, predicted_item)
