"""The neural preset's network: character and word representations, a BiLSTM, and biaffine arc
scores (Dozat and Manning 2017).

`quantized/reader.py` builds the same network for ONNX Runtime, and must change with this one.
"""

from collections.abc import Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

from treeconv.parsers.scorers.description import NeuralSpec
from treeconv.parsers.scorers.neural.inputs import (
    FIRST_KNOWN,
    IMPOSSIBLE,
    KERNEL,
    LONGEST_ARC,
    MAX_LAYERS,
    PADDING,
    Vocabulary,
    word_types,
)

if TYPE_CHECKING:
    from treeconv.parsers.scorers.neural.encoder import Encoder

_CHARACTER, _SPELLING, _WORD, _ARC = 40, 192, 96, 256  # sizes


class Dropout(NamedTuple):
    vectors: float = 0
    words: float = 0  # of a whole embedding


class Output(NamedTuple):
    """The network's output, indexed by sentence and then by word, with the root first and padding
    last.
    """

    vectors: Tensor
    arcs: Tensor  # the log probability of each head


class _Spelling(nn.Module):
    """Represents a word by a convolution over its characters."""

    def __init__(self, vocabulary: Vocabulary, alphabet_size: int) -> None:
        super().__init__()
        self.vocabulary = vocabulary
        self.characters = nn.Embedding(FIRST_KNOWN + alphabet_size, _CHARACTER, PADDING)
        self.filters = nn.Linear(KERNEL * _CHARACTER, _SPELLING)

    def forward(self, words: Sequence[str]) -> Tensor:
        """Return a vector for each word, by a convolution over its characters and max pooling."""
        rows, centres = self.vocabulary.spellings(words)
        rows += [PADDING] * (KERNEL + -len(rows) % 256)  # few shapes: see encoder.py
        device = self.filters.weight.device
        windows = torch.tensor(rows, device=device).unfold(0, KERNEL, 1)
        found = self.filters(self.characters(windows).flatten(1)).float()
        return functional.embedding_bag(torch.tensor(centres, device=device), found, mode="max")


class _Layer(nn.Module):
    """A residual BiLSTM. Each direction has the padding last, so nothing needs packing."""

    def __init__(self, hidden: int) -> None:
        super().__init__()
        self.norm = nn.LayerNorm(2 * hidden)
        self.forwards = nn.LSTM(2 * hidden, hidden, batch_first=True)
        self.backwards = nn.LSTM(2 * hidden, hidden, batch_first=True)

    def forward(self, inputs: Tensor, mirror: Tensor) -> Tensor:
        def mirrored(rows: Tensor) -> Tensor:
            return rows.flatten(0, 1).index_select(0, mirror).view(rows.shape)

        # Autocast gives cuDNN's LSTM float16 whatever type it was asked for, and gradients that
        # are not scaled would underflow in that. So on CUDA the LSTM runs in its weights' own type.
        exact = torch.autocast("cuda", enabled=False) if inputs.is_cuda else nullcontext()
        with exact:
            inputs = inputs.to(next(self.forwards.parameters()).dtype) if inputs.is_cuda else inputs
            backwards = mirrored(self.backwards(mirrored(inputs))[0])
            return torch.cat([self.forwards(inputs)[0], backwards], 2)


class Network(nn.Module):
    """The PyTorch network of the neural preset."""

    def __init__(self, spec: NeuralSpec, encoder: "Encoder | None") -> None:
        super().__init__()
        if not 0 < spec.layers <= MAX_LAYERS:
            raise ValueError("impossible number of layers")
        self.encoder, self.width, self.dropout = encoder, 2 * spec.heads.hidden, Dropout()
        self.vocabulary = Vocabulary(spec)
        self.spelling = _Spelling(self.vocabulary, len(spec.alphabet))
        self.words = nn.Embedding(1 + len(spec.vocabulary), _WORD, 0)
        nn.init.zeros_(self.words.weight)
        self.inputs = nn.Linear(_SPELLING + _WORD + (encoder.width if encoder else 0), self.width)
        self.root = nn.Parameter(torch.randn(1, self.width) * 0.5)
        self.layers = nn.ModuleList(_Layer(spec.heads.hidden) for _ in range(spec.layers))
        self.norm = nn.LayerNorm(self.width)
        self.roles = nn.Linear(self.width, 2 * _ARC)
        self.biaffine = nn.Linear(_ARC, _ARC)
        self.lengths = nn.Embedding(2 * LONGEST_ARC + 2, 1)
        for parameter in (*self.biaffine.parameters(), self.lengths.weight):
            nn.init.zeros_(parameter)

    def dropped(self, rows: Tensor) -> Tensor:
        """Apply variational dropout, which drops the same dimensions for each word of a
        sentence.
        """
        if not (self.training and self.dropout.vectors):
            return rows
        ones = rows.new_ones(len(rows), 1, rows.shape[2])
        return rows * functional.dropout(ones, self.dropout.vectors)

    def forward(self, sentences: Sequence[Sequence[str]]) -> Output:
        sizes = torch.tensor([len(sentence) + 1 for sentence in sentences], device=self.root.device)
        places = torch.arange(1 + max(map(len, sentences)), device=sizes.device)
        present = places < sizes[:, None]
        words = torch.cat([self.root, self._words(sentences).to(self.root.dtype)])
        numbers = (present & (places > 0)).flatten()
        rows = words.index_select(0, numbers.cumsum(0) * numbers).view(*present.shape, -1)
        mirror = torch.where(present, sizes[:, None] - 1 - places, places)
        mirror += len(places) * torch.arange(len(sizes), device=sizes.device)[:, None]
        for layer in self.layers:
            assert isinstance(layer, _Layer)
            rows = rows + self.dropped(layer(self.dropped(layer.norm(rows)), mirror.flatten()))
        rows = self.norm(rows)
        return Output(rows, self._arcs(rows, places, present))

    def _words(self, sentences: Sequence[Sequence[str]]) -> Tensor:
        types, places = word_types(sentences)
        type_of = torch.tensor(places, device=self.root.device)
        known = torch.tensor(self.vocabulary.word_numbers(types)).to(type_of)[type_of]
        if self.training:
            known = known * (torch.rand(len(known), device=type_of.device) >= self.dropout.words)
        parts = [self.spelling(types).index_select(0, type_of), self.words(known).float()]
        if self.encoder:
            parts.append(self.encoder(sentences))
        inputs = functional.dropout(torch.cat(parts, 1), self.dropout.vectors, self.training)
        projected: Tensor = self.inputs(inputs.to(self.root.dtype))
        return projected

    def _arcs(self, rows: Tensor, places: Tensor, present: Tensor) -> Tensor:
        roles = self.dropped(functional.leaky_relu(self.roles(self.dropped(rows)), 0.1))
        dependents, heads = roles.chunk(2, 2)
        lengths = (places - places[:, None]).clamp(-LONGEST_ARC, LONGEST_ARC) + LONGEST_ARC + 1
        bias = self.lengths(lengths * (places > 0))[..., 0].float()
        dependents = self.biaffine(dependents)
        with torch.autocast(rows.device.type, enabled=False):  # bfloat16 is too coarse for sums
            scores = dependents.float() @ heads.float().mT * _ARC**-0.25 + bias
        closed = ~present[:, None] | (places == places[:, None])
        arcs: Tensor = scores.masked_fill(closed, IMPOSSIBLE).log_softmax(2)
        return arcs
