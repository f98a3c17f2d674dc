"""Order the training examples for some epochs, and mix the treebank's with a teacher's."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from treeconv.parsers.features.examples import Example
from treeconv.parsers.passes.description import PassData

_T = TypeVar("_T")
_BATCH = 100  # sentences; so that Ctrl-C is answered soon
MOST_TAUGHT_WORDS = 1_500_000  # in one epoch
GOLD_SHARE, MOST_REPEATS = 0.1, 4


def shuffled_batches(examples: Sequence[_T], times: int, random: Random) -> list[list[_T]]:
    orders = [random.sample(examples, len(examples)) for _ in range(times)]
    return [order[i : i + _BATCH] for order in orders for i in range(0, len(order), _BATCH)]


class Mixture:
    """Some examples as one epoch sees them. Its `len` is the number of sentences in an epoch.

    The treebank's sentences are repeated until they make up a fair share of an epoch. Of a large
    unlabelled text, each epoch takes another sample.
    """

    def __init__(self, examples: Sequence[Example], pass_data: PassData) -> None:
        first_taught = len(pass_data.examples) - pass_data.taught
        self.gold = [example for example in examples if example.number < first_taught]
        self.taught = [example for example in examples if example.number >= first_taught]
        words = sum(len(example.tree) for example in self.taught)
        self.sample_size = min(
            len(self.taught) * MOST_TAUGHT_WORDS // max(words, 1), len(self.taught)
        )
        wanted = self.sample_size * GOLD_SHARE / (1 - GOLD_SHARE)
        self.gold *= max(1, min(round(wanted / max(len(self.gold), 1)), MOST_REPEATS))
        self.unseen: list[Example] = []

    def __len__(self) -> int:
        return len(self.gold) + self.sample_size

    def batches(self, epochs: int, random: Random) -> list[list[Example]]:
        batches = []
        for _ in range(epochs):
            if len(self.unseen) < self.sample_size:
                self.unseen += random.sample(self.taught, len(self.taught))
            sample, self.unseen = self.unseen[: self.sample_size], self.unseen[self.sample_size :]
            batches += shuffled_batches(self.gold + sample, 1, random)
        return batches
