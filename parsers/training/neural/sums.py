"""Give the network its say in each of a model's sums."""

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
_SCALE = 1.3  # of all scores of moves, which the reach is for
_BUILT, _FORGONE = 0.6, 0.45  # the arcs' weights, beside the readout's


class Say(NamedTuple):
    """The network's shares, against those of the scorers that the model had before."""

    moves: float
    labels: float


class Says(NamedTuple):
    """The network reads no tags, so it has less to add where they are given."""

    given_tags: Say = Say(0.35, 0.45)
    own_tags: Say = Say(0.5, 0.6)
    words: float = 0.6  # its share in tagging and lemmatizing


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


def with_network(base: ModelSpec, neural: NeuralSpec, says: Says, widens: bool) -> ModelSpec:
    """`widens` is for a beam that the user has left to the preset."""
    moves, *others = (readout.name for readout in neural.heads.readouts)
    given, own, words = says

    def shared(spec: ClassifierSpec, stage: Stage) -> ClassifierSpec:
        if spec.name not in others:
            return spec
        a, b = (words, words) if stage == Stage.WORDS else (given.labels, own.labels)
        readout = RecurrentSpec(spec.name, False, NEURAL, weight=a, own_tags_weight=b)
        return replace(spec, scorers=(*_scaled(spec.scorers, 1 - a, 1 - b), readout), shortcut=None)

    terms = (
        RecurrentSpec(moves, True, NEURAL),
        ArcSpec(weight=_BUILT),
        ArcSpec(forgoes=True, weight=_FORGONE),
    )
    scorers = (
        *_scaled(base.parser.scorers, _SCALE * (1 - given.moves), _SCALE * (1 - own.moves)),
        *_scaled(terms, _SCALE * given.moves, _SCALE * own.moves),
    )
    search = SearchSpec("beam", _BEAM, _REACH) if widens else base.parser.search
    passes = tuple(
        replace(each, classifiers=tuple(shared(spec, each.stage) for spec in each.classifiers))
        for each in base.passes
    )
    parser = replace(base.parser, scorers=scorers, search=search)
    return replace(base, parser=parser, passes=passes, neural=neural, confidence=None)
