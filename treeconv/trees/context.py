"""What sentences share, so that each still knows it when it is taken out of its place."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from operator import attrgetter
from typing import TYPE_CHECKING, TypeVar

from treeconv.errors import TreeconvError
from treeconv.trees.phrases import Tree

if TYPE_CHECKING:
    from treeconv.encoding.heads import HeadRules
    from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound="Sentence")
_SAMPLE_TREES = 300
_SAMPLE_WORDS = 10_000


class Document:
    """One file: its `header` in the syntax of `format`, and the `dialects` seen in it so far.

    `is_old` marks one from an encoded treebank of version 1, which has to decode as it always has.
    """

    def __init__(self, format: str | None, header: str = "") -> None:
        self.format = format
        self.header = header
        self.is_old = False
        self.dialects: set[str] = set()


class Sample:
    """The first trees of a treebank, and the head rules that were chosen by looking at them."""

    def __init__(self) -> None:
        self.trees: list[Tree] = []
        self.rules: dict[str, HeadRules] = {}


def look_ahead(sentences: Iterable[_S]) -> tuple[Sample, Iterator[_S]]:
    """A sample of the leading trees, and all sentences again. An error waits for its turn."""
    rest = iter(sentences)
    sample = Sample()
    seen: list[_S] = []
    words = 0
    try:
        for sentence in rest:
            seen.append(sentence)
            if isinstance(sentence, Tree):
                sample.trees.append(sentence)
            words += len(sentence)
            if len(seen) == _SAMPLE_TREES or words >= _SAMPLE_WORDS:
                break
    except TreeconvError as error:
        rest = _raising(error)
    return sample, chain(seen, rest)


def _raising(error: TreeconvError) -> Iterator[_S]:
    yield from ()
    raise error


def sampled(sentences: Iterable[_S]) -> Iterator[_S]:
    """Give each tree that has none its treebank's sample. Each format is a treebank of its own."""
    samples: dict[str | None, Sample] = {}
    for format, group in groupby(sentences, attrgetter("format")):
        run: Iterator[_S] = group
        if format not in samples:
            samples[format], run = look_ahead(run)
        sample = samples[format]
        for sentence in run:
            if sentence._sample is None:
                sentence._sample = sample
            yield sentence
