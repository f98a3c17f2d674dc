"""Make scorers from their descriptions. Each kind is imported only if a model has it."""

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.base import Scorer, WeightedSum
from treeconv.parsers.scorers.description import (
    NETWORK_TABLES,
    NEURAL,
    ArcSpec,
    CascadeSpec,
    LinearSpec,
    NetworkSpec,
    RecurrentSpec,
    ScorerSpec,
)

if TYPE_CHECKING:
    from treeconv.parsers.scorers.recurrent.lstm import Lstm

_T = TypeVar("_T")
_FRACTIONAL = RecurrentSpec, ArcSpec


class SharedTables:
    """A model's tables, and the objects that are built from them once for all threads."""

    def __init__(self, tables: Tables, networks: Sequence[NetworkSpec | None] = ()) -> None:
        self.tables, self.networks = tables, networks
        self._made: dict[Hashable, Any] = {}

    def once(self, key: Hashable, make: Callable[[], _T]) -> _T:
        if key not in self._made:
            self._made[key] = make()
        made: _T = self._made[key]
        return made


class ScorerFactory:
    """Makes the scorers of one thread."""

    def __init__(self, shared: SharedTables) -> None:
        self.shared = shared
        self._lstms: dict[int, Lstm] = {}

    def make(self, specs: Sequence[ScorerSpec], columns: int) -> Scorer:
        scorers = [self._one(spec, columns) for spec in specs]
        if len(specs) == 1 and specs[0].weight == 1 and not isinstance(specs[0], _FRACTIONAL):
            return scorers[0]  # its scores are whole already
        weights_for_predicted_tags = [
            s.weight if s.predicted_tags_weight is None else s.predicted_tags_weight for s in specs
        ]
        return WeightedSum(
            columns, scorers, [spec.weight for spec in specs], weights_for_predicted_tags
        )

    def with_cascade(self, cascade: CascadeSpec | None, full: Scorer) -> Scorer:
        """Return `full`, or a cascade that tries a cheaper scorer before it."""
        if cascade is None:
            return full
        from treeconv.parsers.scorers.cascade import Cascade

        return Cascade(self.make([cascade.scorer], full.columns), full, cascade.lead)

    def _one(self, spec: ScorerSpec, columns: int) -> Scorer:
        shared = self.shared
        if isinstance(spec, LinearSpec):
            from treeconv.parsers.scorers.linear.weights import Weights

            return Weights(spec, columns, shared.tables[spec.table])
        if isinstance(spec, RecurrentSpec):
            from treeconv.parsers.scorers.recurrent.readout import CachingReadout, Readout

            kind = CachingReadout if spec.normalized else Readout  # those that a search adds up
            return kind(self._lstm(spec.network), spec.readout, spec.normalized)
        if isinstance(spec, ArcSpec):
            from treeconv.parsers.scorers.neural.scorers import ArcScorer

            return ArcScorer(columns, spec.forgoes)
        from treeconv.parsers.scorers.classic.exemplars import ClassicScorer
        from treeconv.parsers.scorers.classic.loading import exemplars_for

        exemplars = shared.once(spec, lambda: exemplars_for(spec, columns, shared.tables))
        return ClassicScorer(spec.templates, exemplars)

    def _lstm(self, number: int) -> "Lstm":
        from treeconv.parsers.scorers.recurrent.lstm import ByteLstm, Lstm, RoundedLstm
        from treeconv.parsers.scorers.recurrent.network import Network

        if number not in self._lstms:
            if (spec := self.shared.networks[number]) is None:
                raise ValueError("a recurrent scorer needs a network")
            name = NETWORK_TABLES[number]
            network = self.shared.once(name, lambda: Network(spec, self.shared.tables[name]))
            kind: type[Lstm] = RoundedLstm if spec.rounded else Lstm
            kind = ByteLstm if spec.in_bytes else kind
            if number == NEURAL:
                from treeconv.parsers.scorers.neural.scorers import NeuralVectors as kind
            self._lstms[number] = kind(network)
        return self._lstms[number]
