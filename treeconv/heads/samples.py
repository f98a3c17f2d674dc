"""Let each tree carry a sample of its treebank, by which its head rules are chosen.

A tree then has the same heads wherever it is used, and whatever other trees it is mixed with.
"""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar

from treeconv.errors import TreeconvError
from treeconv.trees.context import SharedState
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from treeconv.heads.finder import HeadRules

_S = TypeVar("_S", bound=Sentence)
BY_SAMPLE = ("auto", "induced")  # the values of `--heads` that depend on the trees
OF_PARSER = "parser"
_SAMPLE_TREES = 300
_SAMPLE_WORDS = 10_000


class Sample(SharedState):
    """The first trees of a treebank, and the head rules that were chosen by looking at them."""

    def __init__(self) -> None:
        self.trees: list[Tree] = []
        self.rules: dict[str, HeadRules] = {}

    def can_choose(self, heads: object) -> bool:
        """Return whether the sample can choose these rules.

        A parser's sample has no trees, only its own rules under the name OF_PARSER.
        """
        return bool(self.trees) or heads in self.rules

    def rules_for(self, heads: str) -> "HeadRules":
        """Return the rules for "auto" or "induced". They are chosen when they are first needed."""
        if heads not in self.rules:
            from treeconv.heads.choice import choose_rules  # most commands need no heads

            self.rules[heads] = choose_rules(self.trees, may_be_built_in=heads == "auto")
        return self.rules[heads]

    def _state(self) -> dict[str, Any]:
        """Return the rules, which are pickled in place of the trees."""
        for heads in BY_SAMPLE if self.trees else ():
            self.rules_for(heads)
        return {heads: (rules.text, rules.name) for heads, rules in self.rules.items()}

    def _restore(self, state: dict[str, Any]) -> None:
        from treeconv.heads.finder import HeadRules

        self.trees, self.rules = [], {heads: HeadRules(*saved) for heads, saved in state.items()}


def look_ahead(sentences: Iterable[_S]) -> tuple[Sample, Iterator[_S]]:
    """Return a sample of the leading trees, and an iterator over all sentences.

    An error among the leading trees is raised only when the iterator gets to it.
    """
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


def sampled(sentences: Iterable[_S], keeps_parsers: bool = False) -> Iterator[_S]:
    """Give each tree that has none its treebank's sample. Each format is a treebank of its own.

    A parser's sample counts as none, unless `keeps_parsers` is set.
    """
    samples: dict[str | None, Sample] = {}
    for format, group in groupby(sentences, attrgetter("format")):
        run: Iterator[_S] = group
        if format not in samples:
            samples[format], run = look_ahead(run)
        sample = samples[format]
        for sentence in run:
            old = sentence._sample
            if sample.trees and not (old and (keeps_parsers or old.can_choose("auto"))):
                sentence._sample = sample
            yield sentence


def resampled(sentences: Iterable[_S]) -> Iterator[_S]:
    """Give new trees a sample of their own kind, in place of their originals'."""

    def bare(sentence: _S) -> _S:
        sentence._sample = None
        return sentence

    return sampled(map(bare, sentences))
