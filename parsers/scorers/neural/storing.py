"""Store the neural network in the tables of a model file, and load it again."""

from collections.abc import Mapping

import torch
from safetensors import SafetensorError
from safetensors.torch import load, save
from torch import Tensor

from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.description import NEURAL_TABLES, NeuralSpec
from treeconv.parsers.scorers.neural.interface import misfits_as_value_errors
from treeconv.parsers.scorers.neural.network import Network
from treeconv.parsers.scorers.neural.quantized.weights import dequantize, quantize, tensors_in

_WEIGHTS, _TOKENIZER, _ = NEURAL_TABLES
_OF_ENCODER = "encoder.model."


def serialize_tensors(tensors: Mapping[str, Tensor]) -> bytes:
    return save({name: tensor.detach().cpu().contiguous() for name, tensor in tensors.items()})


def deserialize_tensors(table: bytes | memoryview) -> dict[str, Tensor]:
    try:
        return load(bytes(table))
    except SafetensorError as error:
        raise ValueError(error) from None


def network_tables(network: Network, is_quantized: bool) -> Tables:
    """Return the network's tables, with its weights quantized or else in 16 bits."""
    weights = network.state_dict()
    if is_quantized:
        stored = quantize({name: tensor.cpu().numpy() for name, tensor in weights.items()})
        weights = {name: torch.from_numpy(array) for name, array in stored.items()}
    else:
        weights = {
            name: tensor.half() if tensor.is_floating_point() else tensor
            for name, tensor in weights.items()
        }
    tables: Tables = {_WEIGHTS: serialize_tensors(weights)}
    if network.encoder:
        tables[_TOKENIZER] = network.encoder.tokenizer.encode()
    return tables


def loaded_network(spec: NeuralSpec, tables: Tables) -> Network:
    """Return the network in these tables, with floating-point weights.

    Tables that do not fit raise ValueError or LookupError.
    """
    encoder = None
    with misfits_as_value_errors(), torch.random.fork_rng([]):  # the caller's random numbers stay
        if spec.quantized:
            arrays = dequantize(tensors_in(tables[_WEIGHTS]))
            weights = {name: torch.from_numpy(array) for name, array in arrays.items()}
        else:
            weights = deserialize_tensors(tables[_WEIGHTS])
        if spec.encoder:
            from treeconv.parsers.scorers.neural.encoder import rebuild_encoder

            names = [name for name in weights if name.startswith(_OF_ENCODER)]
            encoder_weights = {name.removeprefix(_OF_ENCODER): weights.pop(name) for name in names}
            tokenizer = str(tables[_TOKENIZER], "utf-8")
            encoder = rebuild_encoder(spec.encoder, tokenizer, encoder_weights)
            weights |= encoder.model.state_dict(prefix=_OF_ENCODER)
        network = Network(spec, encoder)
        network.load_state_dict(weights)
    return network
