"""The network of `neural/network.py` as a graph with 8-bit LSTMs, and the reader that runs it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy

from treeconv.errors import ModelError
from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.description import NEURAL_TABLES, NeuralSpec
from treeconv.parsers.scorers.neural.inputs import (
    FIRST_KNOWN,
    IMPOSSIBLE,
    KERNEL,
    LONGEST_ARC,
    MAX_LAYERS,
    PADDING,
    Vocabulary,
    groups_by_size,
    word_types,
)
from treeconv.parsers.scorers.neural.interface import NOT_FINITE, misfits_as_value_errors
from treeconv.parsers.scorers.neural.quantized.graph import Graph, Session, integers
from treeconv.parsers.scorers.neural.quantized.weights import SCALES, Array, tensors_in

if TYPE_CHECKING:
    from treeconv.parsers.scorers.neural.interface import NetworkOutput

_WEIGHTS, _TOKENIZER, _ = NEURAL_TABLES
_BATCH_WORDS = 512
_ONNX_GATES = [0, 3, 1, 2]  # input, output, forget and cell, in PyTorch's order
_PARAMETERS = "weight_ih_l0", "weight_hh_l0", "bias_ih_l0", "bias_hh_l0"


def _word_types_session(graph: Graph) -> Session:
    """Return the session that gives each distinct word its spelling vector and its embedding."""
    windows = graph.input("windows", "int64")
    characters = graph.apply("Gather", graph.floats("spelling.characters.weight"), windows)
    filtered = graph.linear(graph.apply("Flatten", characters), "spelling.filters")
    by_word = graph.apply("Gather", filtered, graph.input("windows_of_words", "int64"))
    spellings = graph.apply("ReduceMax", by_word, integers(1), keepdims=0)
    embeddings = graph.apply("Gather", graph.floats("words.weight"), graph.input("words", "int64"))
    return graph.session(graph.apply("Concat", spellings, embeddings, axis=1))


def _lstm(graph: Graph, rows: str, prefix: str, hidden: int) -> str:
    """Add a bidirectional LSTM over rows that are indexed by position and then by sentence."""

    def of_both_directions(name: str) -> Array:
        both = numpy.stack(
            [graph.weights[f"{prefix}.{d}.{name}"] for d in ("forwards", "backwards")]
        )
        by_gate = both.reshape(*both.shape[:-1], 4, hidden)
        return by_gate[..., _ONNX_GATES, :].reshape(both.shape)

    inputs, recurrent, *biases = map(of_both_directions, _PARAMETERS)
    input_scales, recurrent_scales = (of_both_directions(n + SCALES) for n in _PARAMETERS[:2])
    zero_points = numpy.zeros(input_scales.shape, "i1")
    outputs = graph.apply(
        "DynamicQuantizeLSTM",
        *(rows, inputs, recurrent, numpy.hstack(biases).astype("f4"), "lengths", "", "", ""),
        *(input_scales, zero_points, recurrent_scales, zero_points),
        direction="bidirectional",
        hidden_size=hidden,
    )
    by_sentence = graph.apply("Transpose", outputs, perm=(0, 2, 1, 3))
    return graph.apply("Reshape", by_sentence, integers(0, 0, -1))


def _sentences_session(graph: Graph, spec: NeuralSpec) -> Session:
    """Return the session that gives padded sentences their word vectors and arc probabilities."""
    graph.input("lengths", "int32")
    words = graph.linear(graph.input("words"), "inputs")
    words = graph.apply("Concat", graph.floats("root"), words, axis=0)
    rows = graph.apply("Gather", words, graph.input("places", "int64"))
    for prefix in (f"layers.{number}" for number in range(spec.layers)):
        normalized = graph.normalized(rows, f"{prefix}.norm")
        rows = graph.apply("Add", rows, _lstm(graph, normalized, prefix, spec.heads.hidden))
    vectors = graph.apply("Transpose", graph.normalized(rows, "norm"), perm=(1, 0, 2))
    roles = graph.apply("LeakyRelu", graph.linear(vectors, "roles"), alpha=0.1)
    size = len(graph.weights["biaffine.bias"])
    dependents, heads = (
        graph.apply("Slice", roles, integers(start), integers(start + size), integers(2))
        for start in (0, size)
    )
    dependents = graph.linear(dependents, "biaffine")
    scores = graph.apply("FusedMatMul", dependents, heads, transB=1, alpha=float(size**-0.25))
    arcs = graph.apply("LogSoftmax", graph.apply("Add", scores, graph.input("arc_bias")))
    return graph.session(vectors, arcs)


class QuantizedReader:
    """Runs a quantized network over batches of sentences before they are parsed."""

    def __init__(self, spec: NeuralSpec, tables: Tables) -> None:
        self.width, self.vocabulary, self.encoder = 2 * spec.heads.hidden, Vocabulary(spec), None
        with misfits_as_value_errors():
            weights = tensors_in(tables[_WEIGHTS])
            layers = sum(f"layers.{number}.norm.bias" in weights for number in range(MAX_LAYERS))
            sizes = layers, len(weights["words.weight"]), len(weights["spelling.characters.weight"])
            if sizes != (spec.layers, 1 + len(spec.vocabulary), FIRST_KNOWN + len(spec.alphabet)):
                raise ValueError("the network's weights have another shape than its description")
            if spec.encoder:
                from treeconv.parsers.scorers.neural.quantized.encoder import QuantizedEncoder

                tokenizer = str(tables[_TOKENIZER], "utf-8")
                self.encoder = QuantizedEncoder(spec.encoder, tokenizer, weights)
            self.length_bias = weights["lengths.weight"].astype("f4")[:, 0]
            self.word_types_session = _word_types_session(Graph(weights))
            self.sentences_session = _sentences_session(Graph(weights), spec)
            self([["word"]])  # ONNX Runtime checks the shapes only now

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> "list[NetworkOutput]":
        if not sentences:
            return []
        inputs = self._word_vectors(sentences)
        if self.encoder:
            inputs = [*map(numpy.hstack, zip(inputs, self.encoder(sentences), strict=True))]
        network_outputs: dict[int, NetworkOutput] = {}
        for group in groups_by_size([len(words) + 1 for words in sentences], _BATCH_WORDS):
            network_outputs.update(zip(group, self._read([inputs[i] for i in group]), strict=True))
        return [network_outputs[number] for number in range(len(sentences))]

    def _word_vectors(self, sentences: Sequence[Sequence[str]]) -> list[Array]:
        """Return a matrix for each sentence, with the spelling and embedding of each word."""
        types, places = word_types(sentences)
        characters, windows_of_words = self.vocabulary.spellings(types)
        padded = numpy.array(characters + [PADDING] * KERNEL, "i8")
        (vectors,) = self.word_types_session(
            windows=numpy.lib.stride_tricks.sliding_window_view(padded, KERNEL).copy(),
            windows_of_words=numpy.array(windows_of_words, "i8"),
            words=numpy.array(self.vocabulary.word_numbers(types), "i8"),
        )
        return numpy.split(vectors[places], numpy.cumsum([*map(len, sentences)])[:-1])

    def _read(self, inputs: Sequence[Array]) -> "list[NetworkOutput]":
        """Return the output for each sentence of a batch, from the matrices of their words."""
        lengths = numpy.array([len(words) + 1 for words in inputs], "i4")
        positions = numpy.arange(lengths.max())
        is_present = positions < lengths[:, None]
        is_word = is_present & (positions > 0)
        offsets = (positions - positions[:, None]).clip(-LONGEST_ARC, LONGEST_ARC)
        bias = self.length_bias[(offsets + LONGEST_ARC + 1) * (positions > 0)]
        is_possible = is_present[:, None] & (offsets != 0)
        vectors, arcs = self.sentences_session(
            words=numpy.vstack(inputs),
            places=(is_word.cumsum().reshape(is_word.shape) * is_word).T.copy(),
            lengths=lengths,
            arc_bias=numpy.where(is_possible, bias, numpy.float32(IMPOSSIBLE)),
        )
        if not numpy.isfinite(vectors.sum() + arcs.sum()):
            raise ModelError(NOT_FINITE)
        return [
            numpy.concatenate([arcs[row, :n, :n].ravel(), vectors[row, :n].ravel()])
            for row, n in enumerate(lengths)
        ]
