"""What sentences share, so that each still knows it when it is taken out of its place."""

import os
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakValueDictionary

from treeconv.errors import TreeconvError
from treeconv.trees.phrases import Tree

if TYPE_CHECKING:
    from treeconv.encoding.heads import HeadRules
    from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound="Sentence")
OF_PARSER = "parser"
_SAMPLE_TREES = 300
_SAMPLE_WORDS = 10_000


class _Shared:
    """Its sentences share one object again when they are unpickled, however they have travelled."""

    _key = b""

    def _state(self) -> dict[str, Any]:
        return vars(self)

    def __reduce__(self) -> tuple[object, ...]:
        if not self._key:
            self._key = os.urandom(16)
            _PICKLED[self._key] = self
        return _unpickled, (type(self), self._key, self._state())

    def _restore(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


_PICKLED: WeakValueDictionary[bytes, _Shared] = WeakValueDictionary()


def _unpickled(kind: type[_Shared], key: bytes, state: dict[str, Any]) -> _Shared:
    if (known := _PICKLED.get(key)) is not None:
        return known
    new = object.__new__(kind)
    new._restore(state)
    new._key = key
    return _PICKLED.setdefault(key, new)


class Document(_Shared):
    """One file: its `header` in the syntax of `format`, and the `dialects` seen in it so far.

    `is_old` marks one from an encoded treebank of version 1, which has to decode as it always has.
    """

    def __init__(self, format: str | None, header: str = "") -> None:
        self.format = format
        self.header = header
        self.is_old = False
        self.dialects: set[str] = set()


class Sample(_Shared):
    """The first trees of a treebank, and the head rules that were chosen by looking at them."""

    def __init__(self) -> None:
        self.trees: list[Tree] = []
        self.rules: dict[str, HeadRules] = {}

    def settles(self, heads: object) -> bool:
        """A parser's sample has no trees, only its own rules under the name OF_PARSER."""
        return bool(self.trees) or heads in self.rules

    def _state(self) -> dict[str, Any]:
        """The rules travel in place of the trees."""
        from treeconv.encoding.rule_sets import BY_SAMPLE, rules_for

        for heads in BY_SAMPLE:
            if self.trees and heads not in self.rules:
                rules_for(self, heads)
        return {heads: (rules.text, rules.name) for heads, rules in self.rules.items()}

    def _restore(self, state: dict[str, Any]) -> None:
        from treeconv.encoding.heads import HeadRules

        self.trees, self.rules = [], {heads: HeadRules(*own) for heads, own in state.items()}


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
                sample.trees.append(sentence.copy())  # an edit must not change the rules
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
            if sample.trees and not (sentence._sample and sentence._sample.settles("auto")):
                sentence._sample = sample
            yield sentence


def resampled(sentences: Iterable[_S]) -> Iterator[_S]:
    """Give new trees a sample of their own kind, in place of their originals'."""

    def bare(sentence: _S) -> _S:
        sentence._sample = None
        return sentence

    return sampled(map(bare, sentences))
