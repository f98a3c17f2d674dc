"""The readouts in PyTorch, for training. The engine runs them itself, from `table`."""

from typing import NamedTuple

import numpy
import torch
from torch import Tensor, nn
from torch.nn import functional

from treeconv.parsers.features.language import compile_templates
from treeconv.parsers.passes.description import ClassifierSpec
from treeconv.parsers.scorers.description import NetworkSpec
from treeconv.parsers.training.neural.instances import ColumnStatus, TrainingInstances

_LANES = 16  # the engine pads a matrix's rows to a multiple
_DROPOUT = 0.15
_EMBEDDING_SCALE = 4  # so that Adam's steps are large enough for them


class Sites(NamedTuple):
    """The training instances of one readout, as tensors."""

    words: Tensor
    features: Tensor
    answers: Tensor
    statuses: Tensor

    @classmethod
    def taken(cls, instances: TrainingInstances, device: torch.device) -> "Sites | None":
        parts = [
            numpy.frombuffer(array, numpy.intc).astype(numpy.int64) for array in instances.take()
        ]
        if not (count := len(parts[2])):
            return None
        rows = (
            torch.from_numpy(array).view(count, len(array) // count).to(device) for array in parts
        )
        return cls(*rows)


class Readout(nn.Module):
    """The PyTorch counterpart of the readout in `scorers/recurrent/readout.pyx`."""

    def __init__(self, spec: NetworkSpec, number: int, classifier: ClassifierSpec | None) -> None:
        super().__init__()
        readout_spec = spec.readouts[number]
        self.size, self.slots = (
            readout_spec.hidden,
            len(compile_templates(readout_spec.templates).vectors),
        )
        self.shares = nn.Linear(2 * spec.hidden, self.slots * self.size)
        self.features = nn.Parameter(torch.zeros(readout_spec.rows, self.size))
        self.output = nn.Linear(self.size, readout_spec.columns)
        self.is_of_moves = classifier is None
        self.parts: Tensor | None
        parts = None
        if classifier and classifier.parts:
            parts = torch.zeros(readout_spec.columns, classifier.classes)
            for column, columns in enumerate(classifier.parts):
                for part in columns:
                    parts[part, column] += 1
        self.register_buffer("parts", parts, persistent=False)

    def logits(self, vectors: Tensor, sites: Sites) -> Tensor:
        shares = self.shares(vectors).view(-1, self.size).float()
        rows = sites.words * self.slots + torch.arange(self.slots, device=shares.device)
        present = (sites.words >= 0).to(shares.dtype)
        hidden = functional.embedding_bag(
            rows.clamp(min=0), shares, mode="sum", per_sample_weights=present
        )
        features = functional.embedding_bag(sites.features, self.features, mode="sum")
        hidden = (hidden + _EMBEDDING_SCALE * features).relu()
        logits: Tensor = self.output(functional.dropout(hidden, _DROPOUT, self.training))
        return logits.float()

    def forward(self, vectors: Tensor, sites: Sites) -> Tensor:
        """Return the summed loss.

        A classifier is trained against all its classes, whether offered or not.
        """
        logits, answers = self.logits(vectors, sites), sites.answers[:, 0]
        if self.is_of_moves:
            offered = _log_masses(logits, sites.statuses != ColumnStatus.CLOSED, answers)
            return (
                offered - _log_masses(logits, sites.statuses == ColumnStatus.RIGHT, answers)
            ).sum()
        if self.parts is not None:
            logits = logits @ self.parts
        return functional.cross_entropy(logits.float(), answers, reduction="sum")


def _log_masses(logits: Tensor, counted: Tensor, decisions: Tensor) -> Tensor:
    """Return, for each decision, the log-sum-exp over the `counted` columns of all its sites."""
    sites = logits.masked_fill(~counted, -1e4).logsumexp(1)
    each = sites.new_zeros(int(decisions[-1]) + 1)
    tops = each.scatter_reduce(0, decisions, sites.detach(), "amax", include_self=False)
    return tops + each.index_add(0, decisions, (sites - tops[decisions]).exp()).log()


def load_table(readouts: list[Readout], old: NetworkSpec, data: bytes | memoryview) -> None:
    """Undo `table`, for readouts of the shape `old`. Columns that those lack begin at 0."""
    values, at = torch.frombuffer(bytearray(data), dtype=torch.float32), 0

    def taken(rows: int, width: int) -> Tensor:
        nonlocal at
        padded = width + -width % _LANES
        at += rows * padded
        return values[at - rows * padded : at].view(rows, padded)[:, :width]

    def fill(layer: nn.Linear, rows: Tensor) -> None:
        rows = functional.pad(rows, (0, layer.out_features - rows.shape[1]))
        layer.weight.data.copy_(rows[:-1].T)
        layer.bias.data.copy_(rows[-1])

    for readout, spec in zip(readouts, old.readouts, strict=True):
        fill(readout.output, taken(spec.hidden + 1, spec.columns))
    widths = [readout.shares.out_features for readout in readouts]
    shares = torch.split(taken(2 * old.hidden + 1, sum(widths)), widths, 1)
    for readout, rows in zip(readouts, shares, strict=True):
        fill(readout.shares, rows)
        readout.features.data.copy_(taken(*readout.features.shape) / _EMBEDDING_SCALE)


def table(readouts: list[Readout]) -> bytes:
    """Return the readouts' weights in the layout of `scorers/recurrent/network.pyx`, without LSTM
    layers.
    """

    def matrix(layer: nn.Linear) -> Tensor:
        rows = torch.cat([layer.weight.T, layer.bias[None]])
        return functional.pad(rows, (0, -rows.shape[1] % _LANES))

    parts = [matrix(readout.output) for readout in readouts]
    parts.append(torch.cat([matrix(readout.shares) for readout in readouts], 1))
    parts += [_EMBEDDING_SCALE * readout.features for readout in readouts]
    return torch.cat([part.detach().flatten() for part in parts]).cpu().numpy().tobytes()
