"""Give the network its say in each of a model's sums, and choose how large that is on dev data."""

from collections.abc import Callable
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

_BEAM, _REACH = 16, 12


class Say(NamedTuple):
    """Weights for the moves, and the network's share in the classifiers."""

    others: float = 0.5  # the scorers that the model had before
    readout: float = 1
    built: float = 0.5
    forgone: float = 0.5
    labels: float = 0.6
    words: float = 0.6


class Says(NamedTuple):
    given_tags: Say = Say()
    own_tags: Say = Say()


def _scaled(scorers: tuple[ScorerSpec, ...], given: float, own: float) -> list[ScorerSpec]:
    return [
        replace(
            term,
            weight=term.weight * given,
            own_tags_weight=own
            * (term.weight if term.own_tags_weight is None else term.own_tags_weight),
        )
        for term in scorers
    ]


def with_network(base: ModelSpec, neural: NeuralSpec, says: Says, is_preset: bool) -> ModelSpec:
    """`is_preset` says that the user has left the search to us."""
    moves, *others = (readout.name for readout in neural.heads.readouts)
    given, own = says

    def shared(spec: ClassifierSpec, stage: Stage) -> ClassifierSpec:
        if spec.name not in others:
            return spec
        a, b = (own.words, own.words) if stage == Stage.WORDS else (given.labels, own.labels)
        readout = RecurrentSpec(spec.name, False, NEURAL, weight=a, own_tags_weight=b)
        return replace(spec, scorers=(*_scaled(spec.scorers, 1 - a, 1 - b), readout), shortcut=None)

    scorers = (
        *_scaled(base.parser.scorers, given.others, own.others),
        RecurrentSpec(moves, True, NEURAL, weight=given.readout, own_tags_weight=own.readout),
        ArcSpec(False, weight=given.built, own_tags_weight=own.built),
        ArcSpec(True, weight=given.forgone, own_tags_weight=own.forgone),
    )
    search = SearchSpec("beam", _BEAM, _REACH) if is_preset else base.parser.search
    passes = tuple(
        replace(each, classifiers=tuple(shared(spec, each.stage) for spec in each.classifiers))
        for each in base.passes
    )
    parser = replace(base.parser, scorers=scorers, search=search)
    return replace(base, parser=parser, passes=passes, neural=neural, confidence=None)
