"""Combine the neural network's scores with those of the base model, by interpolation weights."""

from typing import NamedTuple

from msgspec.structs import replace

from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.passes.description import ClassifierSpec, Stage
from treeconv.parsers.scorers.description import (
    NEURAL,
    ArcSpec,
    NeuralSpec,
    RecurrentSpec,
    ScorerSpec,
)
from treeconv.parsers.search.description import SearchSpec

_BEAM, _BEAM_MARGIN = 16, 12
_SCALE = 1.3  # of all scores of moves; the beam margin is set for this scale
_BUILT, _FORGONE = 0.6, 0.45  # the arcs' weights, beside the readout's


class NetworkWeights(NamedTuple):
    """The network's interpolation weights for moves and for labels.

    The base model gets the rest.
    """

    moves: float
    labels: float


class InterpolationWeights(NamedTuple):
    """All five interpolation weights.

    The network reads no tags, so it gets less weight where they are given.
    """

    with_given_tags: NetworkWeights = NetworkWeights(0.35, 0.45)
    with_predicted_tags: NetworkWeights = NetworkWeights(0.5, 0.6)
    words: float = 0.6  # its share in tagging and lemmatizing


def _scaled(scorers: tuple[ScorerSpec, ...], given: float, predicted: float) -> list[ScorerSpec]:
    return [
        replace(
            term,
            weight=term.weight * given,
            predicted_tags_weight=predicted
            * (term.weight if term.predicted_tags_weight is None else term.predicted_tags_weight),
        )
        for term in scorers
    ]


def with_network(
    base: ModelSpec, neural: NeuralSpec, weights: InterpolationWeights, widens: bool
) -> ModelSpec:
    """Return the description of the base model with the network added to each decision.

    With `widens`, the beam gets wider; that is for a beam that the user has left to the preset.
    """
    moves, *others = (readout.name for readout in neural.heads.readouts)
    given, predicted, words = weights

    def shared(spec: ClassifierSpec, stage: Stage) -> ClassifierSpec:
        if spec.name not in others:
            return spec
        a, b = (words, words) if stage == Stage.WORDS else (given.labels, predicted.labels)
        readout = RecurrentSpec(spec.name, False, NEURAL, weight=a, predicted_tags_weight=b)
        return replace(spec, scorers=(*_scaled(spec.scorers, 1 - a, 1 - b), readout), cascade=None)

    terms = (
        RecurrentSpec(moves, True, NEURAL),
        ArcSpec(weight=_BUILT),
        ArcSpec(forgoes=True, weight=_FORGONE),
    )[: 1 if base.source else None]  # the scores of arcs know nothing of a source tree
    scorers = (
        *_scaled(base.parser.scorers, _SCALE * (1 - given.moves), _SCALE * (1 - predicted.moves)),
        *_scaled(terms, _SCALE * given.moves, _SCALE * predicted.moves),
    )
    search = SearchSpec("beam", _BEAM, _BEAM_MARGIN) if widens else base.parser.search
    passes = tuple(
        replace(each, classifiers=tuple(shared(spec, each.stage) for spec in each.classifiers))
        for each in base.passes
    )
    parser = replace(base.parser, scorers=scorers, search=search)
    return replace(base, parser=parser, passes=passes, neural=neural, confidence=None)
