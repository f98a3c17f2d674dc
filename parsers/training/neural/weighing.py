"""Measure a neural model on dev data, and choose the network's say there."""

from collections.abc import Callable, Sequence
from statistics import fmean

import torch

from treeconv.eval.evaluation import Options, score
from treeconv.eval.scores import Scores
from treeconv.notes import Notes
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.scorers.neural.interface import Reader, Reading
from treeconv.parsers.training.neural.sums import Say, Says
from treeconv.trees.sentence import Sentence

_WORDS, _LEAST_WORDS = 50_000, 2000  # of dev data
_STEP = 0.15
_NOTICEABLE = 0.03  # points


class Remembering:
    """Reads each batch only once."""

    def __init__(self, reader: Reader) -> None:
        self.reader, self.width = reader, reader.width
        self.known: dict[tuple[tuple[str, ...], ...], list[Reading]] = {}

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> list[Reading]:
        if (key := tuple(map(tuple, sentences))) not in self.known:
            self.known[key] = self.reader(sentences)
        return self.known[key]


def sample(sentences: list[Sentence], words: float) -> list[Sentence]:
    """Evenly spread, with about so many words."""
    return sentences[:: max(round(sum(map(len, sentences)) / words), 1)]


def measured(engine: Engine, dev: list[Sentence], retag: bool) -> Scores:
    request = Request(retag, torch.get_num_threads())
    return score(dev, engine.parsed(dev, request, Notes()), Options(), Notes())


def weighed(engine: Engine, described: Callable[[Says], ModelSpec], dev: list[Sentence]) -> Engine:
    """How good the network is beside the other scorers depends on the encoder and the treebank.

    Each share in turn moves by steps for as long as that gains more than chance would.
    """
    reader = engine.assembly.reader
    assert reader is not None
    remembering, dev = Remembering(reader), sample(dev, _WORDS)
    if sum(map(len, dev)) < _LEAST_WORDS:
        return engine

    def best(start: float, says_for: Callable[[float], Says], retag: bool, *keys: str) -> float:
        def worth(share: float) -> float:
            trial = Engine(described(says_for(share)), engine.tables, remembering)
            scores = measured(trial, dev, retag)
            return fmean([scores[key] for key in keys if scores.get(key) is not None] or [0])

        share, top = start, worth(start)
        for step in _STEP, -_STEP:
            while 0 < share + step < 1 and (gained := worth(share + step)) > top + _NOTICEABLE:
                share, top = round(share + step, 2), gained
            if share != start:
                break
        return share

    def best_say(usual: Say, says_for: Callable[[Say], Says], retag: bool) -> Say:
        moves = best(usual.moves, lambda own: says_for(Say(own, usual.labels)), retag, "las", "f1")
        keys = "las", "f1", "function_f1"
        return Say(moves, best(usual.labels, lambda own: says_for(Say(moves, own)), retag, *keys))

    usual = Says()
    words = best(usual.words, lambda own: usual._replace(words=own), True, "tag_accuracy")
    given = best_say(usual.given_tags, lambda say: Says(say, say, words), False)
    own = best_say(usual.own_tags, lambda say: Says(say, say, words), True)
    return Engine(described(Says(given, own, words)), engine.tables, reader)
