"""Measure a neural model on dev data, and choose the network's say there."""

from collections.abc import Callable, Sequence

import torch

from treeconv.eval.evaluation import Options, score
from treeconv.eval.scores import Scores
from treeconv.notes import Notes
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.scorers.neural.interface import Reader, Reading
from treeconv.parsers.training.neural.sums import Says
from treeconv.trees.sentence import Sentence


class Remembering:
    """Reads each sentence only once."""

    def __init__(self, reader: Reader) -> None:
        self.reader, self.width = reader, reader.width
        self.known: dict[tuple[str, ...], Reading] = {}

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> list[Reading]:
        keys = [*map(tuple, sentences)]
        new = [key for key in keys if key not in self.known]
        self.known.update(zip(new, self.reader(new), strict=True))
        return [self.known[key] for key in keys]


def sample(sentences: list[Sentence], words: float) -> list[Sentence]:
    """Evenly spread, with about so many words."""
    return sentences[:: max(round(sum(map(len, sentences)) / words), 1)]


def measured(engine: Engine, dev: list[Sentence], retag: bool) -> Scores:
    request = Request(retag, torch.get_num_threads())
    return score(dev, engine.parsed(dev, request, Notes()), Options(), Notes())


def weighed(engine: Engine, described: Callable[[Says], ModelSpec], dev: list[Sentence]) -> Engine:
    return engine
