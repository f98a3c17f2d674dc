"""The network as tables of a model file, and back."""

from collections.abc import Mapping

import torch
from safetensors import SafetensorError
from safetensors.torch import load, save
from torch import Tensor

from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.description import NeuralSpec
from treeconv.parsers.scorers.neural.network import Network

_WEIGHTS, _TOKENIZER = "neural network", "encoder's tokenizer"
_OF_ENCODER = "encoder.model."


def packed(tensors: Mapping[str, Tensor]) -> bytes:
    return save({name: own.detach().cpu().contiguous() for name, own in tensors.items()})


def unpacked(table: bytes | memoryview) -> dict[str, Tensor]:
    try:
        return load(bytes(table))
    except SafetensorError as error:
        raise ValueError(error) from None


def network_tables(network: Network) -> Tables:
    """The weights have 16 bits."""
    weights = {
        name: own.half() if own.is_floating_point() else own
        for name, own in network.state_dict().items()
    }
    tables: Tables = {_WEIGHTS: packed(weights)}
    if network.encoder:
        tables[_TOKENIZER] = network.encoder.tokenizer.encode()
    return tables


def loaded_network(spec: NeuralSpec, tables: Tables) -> Network:
    """Tables that do not fit raise ValueError or LookupError."""
    weights, encoder = unpacked(tables[_WEIGHTS]), None
    try:
        with torch.random.fork_rng([]):  # the caller's random numbers stay as they were
            if spec.encoder:
                from treeconv.parsers.scorers.neural.encoder import rebuilt

                names = [name for name in weights if name.startswith(_OF_ENCODER)]
                own = {name.removeprefix(_OF_ENCODER): weights.pop(name) for name in names}
                encoder = rebuilt(spec.encoder, str(tables[_TOKENIZER], "utf-8"), own)
                weights |= encoder.model.state_dict(prefix=_OF_ENCODER)
            network = Network(spec, encoder)
        network.load_state_dict(weights)
    except (MemoryError, LookupError):
        raise
    except Exception as error:  # the libraries raise all kinds, some of them plain
        raise ValueError(" ".join(str(error).split())[:200]) from None
    return network
