"""A pretrained encoder of the BERT architecture, as a graph with 8-bit linear layers."""

import json
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy

from treeconv.parsers.scorers.description import EncoderSpec
from treeconv.parsers.scorers.neural.inputs import IMPOSSIBLE, groups_by_size
from treeconv.parsers.scorers.neural.pieces import Splitter
from treeconv.parsers.scorers.neural.quantized.graph import Graph, integers
from treeconv.parsers.scorers.neural.quantized.weights import (
    TOKEN_EMBEDDINGS,
    Array,
    Tensors,
    token_embeddings,
)

_MODEL = "encoder.model."
_BATCH_TOKENS = 512
_RELATIVE_BIAS = f"{_MODEL}encoder.relative_attention_bias.weight"


class _LayerNames(NamedTuple):
    """What a family of encoders calls the parts of a layer."""

    layer: str
    projections: tuple[str, str, str]  # into queries, keys and values
    attention_output: str
    attention_norm: str
    intermediate: str = "intermediate.dense"
    output: str = "output.dense"
    output_norm: str = "output.LayerNorm"


_BERT = _LayerNames(
    "encoder.layer",
    ("attention.self.query", "attention.self.key", "attention.self.value"),
    *("attention.output.dense", "attention.output.LayerNorm"),
)
_NAMES = dict.fromkeys(("bert", "electra", "roberta", "xlm-roberta", "camembert"), _BERT) | {
    "mpnet": _LayerNames(
        "encoder.layer",
        ("attention.attn.q", "attention.attn.k", "attention.attn.v"),
        *("attention.attn.o", "attention.LayerNorm"),
    ),
    "distilbert": _LayerNames(
        "transformer.layer",
        ("attention.q_lin", "attention.k_lin", "attention.v_lin"),
        *("attention.out_lin", "sa_layer_norm", "ffn.lin1", "ffn.lin2", "output_layer_norm"),
    ),
}


def can_be_quantized(spec: EncoderSpec) -> bool:
    """Return whether this module can build an encoder. DeBERTa has another kind of attention."""
    config = json.loads(spec.config)
    return (
        config.get("model_type") in _NAMES
        and config.get("hidden_act", config.get("activation")) == "gelu"
        and config.get("position_embedding_type", "absolute") == "absolute"
        and config.get("embedding_size", config.get("hidden_size", config.get("dim"))) % 4 == 0
    )


def _first_position(config: Mapping[str, Any]) -> int:
    """Return the number of the first token's position. RoBERTa and MPNet count from the padding."""
    if config["model_type"] in ("bert", "electra", "distilbert"):
        return 0
    return 2 if config["model_type"] == "mpnet" else int(config["pad_token_id"]) + 1


def _relative_bias(table: Array, length: int) -> Array:
    """Return MPNet's bias for each head, query and key, from its 32 buckets of distances."""
    offsets = numpy.arange(length) - numpy.arange(length)[:, None]
    distances = abs(offsets)
    far = 8 + numpy.floor(numpy.log2(numpy.maximum(distances, 8) ** 2 / 64)).astype(int)
    buckets = 16 * (offsets > 0) + numpy.where(distances < 8, distances, numpy.minimum(far, 15))
    bias: Array = table[buckets].transpose(2, 0, 1)
    return bias


class QuantizedEncoder:
    """Gives each word the mean over its subwords of a learnt mix of the encoder's layers.

    The tokens of a batch are the rows of one matrix. Only attention lays them out with padding.
    """

    def __init__(self, spec: EncoderSpec, tokenizer: str, weights: Tensors) -> None:
        if not can_be_quantized(spec):
            raise ValueError("its encoder cannot have been quantized")
        config, graph = json.loads(spec.config), Graph(weights)
        self.weights, self.splitter = weights, Splitter(spec, tokenizer)
        self.splitter.check_fits(len(weights[TOKEN_EMBEDDINGS]))
        self.width = int(config.get("hidden_size") or config["dim"])
        self.heads = int(config.get("num_attention_heads") or config["n_heads"])
        self.epsilon = float(config.get("layer_norm_eps", 1e-12))
        positions = graph.floats(f"{_MODEL}embeddings.position_embeddings.weight")
        self.positions = positions[_first_position(config) :]
        if not 0 < spec.window <= len(self.positions) - 2:
            raise ValueError("impossible window")
        if (token_types := f"{_MODEL}embeddings.token_type_embeddings.weight") in weights:
            self.positions += graph.floats(token_types)[0]
        self.bias_table = graph.floats(_RELATIVE_BIAS) if _RELATIVE_BIAS in weights else None
        self.session = graph.session(self._mixed_layers(graph, _NAMES[config["model_type"]]))

    def _mixed_layers(self, graph: Graph, names: _LayerNames) -> str:
        rows = graph.input("embeddings")
        for name in "query_places", "key_places", "value_places", "context_places":
            graph.input(name, "int64")
        graph.input("attention_bias")
        rows = graph.normalized(rows, f"{_MODEL}embeddings.LayerNorm", self.epsilon)
        if f"{_MODEL}embeddings_project.weight" in self.weights:
            rows = graph.linear(rows, f"{_MODEL}embeddings_project")
        shares, mixed = numpy.exp(graph.floats("encoder.mix")), ""
        for number, share in enumerate(shares / shares.sum()):
            rows = self._layer(graph, rows, f"{_MODEL}{names.layer}.{number}.", names)
            term = graph.apply("Mul", rows, numpy.array(share, "f4"))
            mixed = graph.apply("Add", mixed, term) if mixed else term
        return mixed

    def _layer(self, graph: Graph, rows: str, prefix: str, names: _LayerNames) -> str:
        def add_and_norm(product: str, residual: str, linear: str, norm: str) -> str:
            output = graph.apply("Add", product, graph.floats(f"{prefix}{linear}.bias"))
            return graph.normalized(
                graph.apply("Add", output, residual), prefix + norm, self.epsilon
            )

        context = self._attention(graph, rows, [prefix + name for name in names.projections])
        product = graph.quantized_product(context, prefix + names.attention_output)
        rows = add_and_norm(product, rows, names.attention_output, names.attention_norm)
        product = graph.quantized_product(rows, prefix + names.intermediate)
        inner = graph.apply("BiasGelu", product, graph.floats(f"{prefix}{names.intermediate}.bias"))
        product = graph.quantized_product(inner, prefix + names.output, follows_gelu=True)
        return add_and_norm(product, rows, names.output, names.output_norm)

    def _attention(self, graph: Graph, rows: str, projections: Sequence[str]) -> str:
        size = self.width // self.heads
        biases = numpy.hstack([graph.floats(f"{name}.bias") for name in projections])
        projected = graph.apply("Add", graph.quantized_product(rows, *projections), biases)
        by_head = graph.apply("Reshape", projected, integers(-1, size))
        queries, keys, values = (
            graph.apply("Gather", by_head, f"{role}_places") for role in ("query", "key", "value")
        )
        scores = graph.apply("FusedMatMul", queries, keys, transB=1, alpha=float(size**-0.5))
        attention = graph.apply("Softmax", graph.apply("Add", scores, "attention_bias"))
        padded = graph.apply(
            "Reshape", graph.apply("MatMul", attention, values), integers(-1, size)
        )
        context = graph.apply("Gather", padded, "context_places")
        return graph.apply("Reshape", context, integers(-1, self.width))

    def _read(self, windows: Sequence[Sequence[int]]) -> list[Array]:
        """Return the vectors of each window's tokens."""
        sizes = numpy.array([*map(len, windows)])
        length, heads = sizes.max(), numpy.arange(self.heads)
        is_token = numpy.arange(length) < sizes[:, None]
        window_numbers, positions = is_token.nonzero()
        embeddings = token_embeddings(self.weights, numpy.fromiter(chain(*windows), int))
        rows = is_token.cumsum().reshape(is_token.shape) - 1  # padding repeats a token
        query_places = 3 * self.heads * rows[:, None, :] + heads[:, None]
        context_places = (window_numbers[:, None] * self.heads + heads) * length + positions[
            :, None
        ]
        bias = numpy.where(is_token, 0, IMPOSSIBLE).astype("f4")[:, None, None, :]
        if self.bias_table is not None:
            bias = bias + _relative_bias(self.bias_table, length)
        (vectors,) = self.session(
            embeddings=embeddings + self.positions[positions],
            query_places=query_places,
            key_places=query_places + self.heads,
            value_places=query_places + 2 * self.heads,
            context_places=context_places,
            attention_bias=bias,
        )
        return numpy.split(vectors, sizes.cumsum()[:-1])

    def __call__(self, sentences: Sequence[Sequence[str]]) -> list[Array]:
        """Return a matrix for each sentence, with a row for each of its words."""
        splits = [*map(self.splitter.windows, sentences)]
        windows = [window for split in splits for window in split.tokens]
        by_window: dict[int, Array] = {}
        for group in groups_by_size([*map(len, windows)], _BATCH_TOKENS):
            by_window.update(zip(group, self._read([windows[i] for i in group]), strict=True))
        firsts = accumulate((len(split.tokens) for split in splits), initial=0)
        matrices = []
        for split, first in zip(splits, firsts, strict=False):
            vectors = numpy.vstack([by_window.pop(first + i) for i in range(len(split.tokens))])
            length = len(split.tokens[0])  # which all the windows of a sentence have
            subwords = vectors[[window * length + position for window, position in split.places]]
            matrices.append(_means(subwords, numpy.array(split.sizes, int)))
        return matrices


def _means(rows: Array, sizes: Array) -> Array:
    """Return the mean of each run of rows. The runs have these sizes, and are short."""
    starts = sizes.cumsum() - sizes
    sums: Array = rows[starts]
    for offset in range(1, sizes.max(initial=0)):
        (longer,) = (sizes > offset).nonzero()
        sums[longer] += rows[starts[longer] + offset]
    sums /= sizes[:, None].astype("f4")
    return sums
