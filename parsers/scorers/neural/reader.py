"""Run a model's network on many sentences at once, with PyTorch."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import torch

from treeconv.errors import ModelError
from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.description import NeuralSpec
from treeconv.parsers.scorers.neural.devices import allocating, has_bfloat16, on_one_core
from treeconv.parsers.scorers.neural.inputs import groups_by_size
from treeconv.parsers.scorers.neural.interface import NOT_FINITE
from treeconv.parsers.scorers.neural.network import Network
from treeconv.parsers.scorers.neural.storing import loaded_network

if TYPE_CHECKING:
    from treeconv.parsers.scorers.neural.interface import NetworkOutput

_TOKENS = {"cpu": 640}  # read at once, with their padding; more would not stay in the cache
_GPU_TOKENS = 8000


def size_of(network: Network, words: Sequence[str]) -> int:
    """Return the size of a sentence for batching: its subwords, or without an encoder its words."""
    return 1 + (network.encoder.splitter.count(words) if network.encoder else len(words))


class NetworkReader:
    """Runs the PyTorch network over batches of sentences before they are parsed."""

    def __init__(self, spec: NeuralSpec, tables: Tables, device: torch.device) -> None:
        precision = torch.bfloat16 if has_bfloat16(device) else torch.float32
        with allocating():
            self.network = loaded_network(spec, tables).to(device, precision).eval()
        self.width, self.batch_tokens = self.network.width, _TOKENS.get(device.type, _GPU_TOKENS)

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> "list[NetworkOutput]":
        sizes = [size_of(self.network, words) for words in sentences]
        network_outputs = {}
        with torch.inference_mode(), on_one_core(), allocating():
            for group in groups_by_size(sizes, self.batch_tokens):
                output = self.network([sentences[number] for number in group])
                vectors, arcs = (tensor.float().cpu() for tensor in output)
                if not (vectors.sum() + arcs.sum()).isfinite():
                    raise ModelError(NOT_FINITE)
                for row, number in enumerate(group):
                    n = len(sentences[number]) + 1
                    parts = arcs[row, :n, :n].flatten(), vectors[row, :n].flatten()
                    network_outputs[number] = torch.cat(parts).numpy()
        return [network_outputs[number] for number in range(len(sentences))]
