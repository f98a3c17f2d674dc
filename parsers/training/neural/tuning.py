"""Score a neural model on dev data, and tune its interpolation weights there."""

from collections.abc import Callable, Sequence
from statistics import fmean

import torch

from treeconv.eval.evaluation import Options, score
from treeconv.eval.scores import Scores
from treeconv.notes import Notes
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.scorers.neural.interface import NetworkOutput, Reader
from treeconv.parsers.training.neural.ensemble import InterpolationWeights, NetworkWeights
from treeconv.trees.sentence import Sentence

_WORDS, _LEAST_WORDS = 50_000, 2000  # of dev data
_STEP = 0.15
_NOTICEABLE = 0.03  # points


class CachingReader:
    """Caches the network's output, so that each batch is computed only once."""

    def __init__(self, reader: Reader) -> None:
        self.reader, self.width = reader, reader.width
        self.known: dict[tuple[tuple[str, ...], ...], list[NetworkOutput]] = {}

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> list[NetworkOutput]:
        if (key := tuple(map(tuple, sentences))) not in self.known:
            self.known[key] = self.reader(sentences)
        return self.known[key]


def sample(sentences: list[Sentence], words: float) -> list[Sentence]:
    """Return evenly spread sentences with about this many words in all."""
    return sentences[:: max(round(sum(map(len, sentences)) / words), 1)]


def score_on_dev(engine: Engine, dev: list[Sentence], retag: bool) -> Scores:
    request = Request(retag, torch.get_num_threads())
    return score(dev, engine.parsed(dev, request, Notes()), Options(), Notes())


def tune_weights(
    engine: Engine, described: Callable[[InterpolationWeights], ModelSpec], dev: list[Sentence]
) -> Engine:
    """Return the model with the interpolation weights that score best on dev.

    The best weights depend on the encoder and the treebank. Each weight in turn is moved in steps
    for as long as that gains more than noise.
    """
    reader = engine.assembly.reader
    assert reader is not None
    remembering, dev = CachingReader(reader), sample(dev, _WORDS)
    if sum(map(len, dev)) < _LEAST_WORDS:
        return engine

    def best(
        start: float, weights_with: Callable[[float], InterpolationWeights], retag: bool, *keys: str
    ) -> float:
        def worth(share: float) -> float:
            trial = Engine(described(weights_with(share)), engine.tables, remembering)
            scores = score_on_dev(trial, dev, retag)
            return fmean([scores[key] for key in keys if scores.get(key) is not None] or [0])

        share, top = start, worth(start)
        for step in _STEP, -_STEP:
            while 0 < share + step < 1 and (gained := worth(share + step)) > top + _NOTICEABLE:
                share, top = round(share + step, 2), gained
            if share != start:
                break
        return share

    def tune_pair(
        usual: NetworkWeights,
        weights_with: Callable[[NetworkWeights], InterpolationWeights],
        retag: bool,
    ) -> NetworkWeights:
        moves = best(
            usual.moves,
            lambda weight: weights_with(NetworkWeights(weight, usual.labels)),
            retag,
            "las",
            "f1",
        )
        keys = "las", "f1", "function_f1"
        return NetworkWeights(
            moves,
            best(
                usual.labels,
                lambda weight: weights_with(NetworkWeights(moves, weight)),
                retag,
                *keys,
            ),
        )

    usual = InterpolationWeights()
    words = best(usual.words, lambda weight: usual._replace(words=weight), True, "tag_accuracy")
    given = tune_pair(
        usual.with_given_tags, lambda pair: InterpolationWeights(pair, pair, words), False
    )
    predicted = tune_pair(
        usual.with_predicted_tags, lambda pair: InterpolationWeights(pair, pair, words), True
    )
    return Engine(described(InterpolationWeights(given, predicted, words)), engine.tables, reader)
