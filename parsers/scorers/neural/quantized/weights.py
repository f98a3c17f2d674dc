"""The stored form of a quantized network's weights, and the conversion to and from floats.

Tensors have PyTorch's names. The matrices of the encoder and the LSTMs are stored transposed, as
integers with a scale for each column. The encoder's token embeddings have 6 bits, with an offset
and a scale for each row. All other tensors are 16-bit floats.
"""

import json
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Tensors: TypeAlias = dict[str, Array]

TOKEN_EMBEDDINGS = "encoder.model.embeddings.word_embeddings.weight"
SCALES, _OFFSETS = ":scales", ":offsets"  # these follow the name of their tensor
_MATRIX = re.compile(r"encoder\.model\.\w+\.layer\..*\.weight|layers\..*\.weight_[ih]h_l0")
# Without VNNI, x86 adds two products of 8-bit numbers in 16 bits, which larger weights overflow.
_LARGEST_WEIGHT = 63
_LARGEST_EMBEDDING = 63
_ROWS_AT_ONCE = 4096
_TYPES = {"I8": "i1", "U8": "u1", "F16": "<f2", "F32": "<f4"}


def quantize(tensors: Mapping[str, Array]) -> Tensors:
    """Return the stored form of a network's floating-point tensors."""
    stored: Tensors = {}
    for name, tensor in tensors.items():
        if name == TOKEN_EMBEDDINGS:
            starts = range(0, len(tensor), _ROWS_AT_ONCE)
            blocks = [_packed(tensor[start : start + _ROWS_AT_ONCE]) for start in starts]
            for suffix, parts in zip(
                ("", SCALES, _OFFSETS), zip(*blocks, strict=True), strict=True
            ):
                stored[name + suffix] = numpy.concatenate(parts)
        elif tensor.ndim == 2 and _MATRIX.fullmatch(name):
            scales = _nonzero(abs(tensor).max(1) / _LARGEST_WEIGHT)
            stored[name] = numpy.ascontiguousarray(numpy.rint(tensor.T / scales), "i1")
            stored[name + SCALES] = scales
        else:
            stored[name] = tensor.astype("f2")
    return stored


def dequantize(stored: Tensors) -> Tensors:
    """Return the 32-bit tensors that the stored ones stand for."""
    tensors: Tensors = {}
    for name in (name for name in stored if ":" not in name):
        if name == TOKEN_EMBEDDINGS:
            tensors[name] = token_embeddings(stored, slice(None))
        elif name + SCALES in stored:
            tensors[name] = numpy.ascontiguousarray((stored[name] * stored[name + SCALES]).T)
        else:
            tensors[name] = stored[name].astype("f4")
    return tensors


def _nonzero(scales: Array) -> Array:
    return numpy.maximum(scales, numpy.float32(1e-20), dtype="f4")


def _packed(rows: Array) -> tuple[Array, Array, Array]:
    """Return rows in 6 bits, with their scales and offsets.

    The first three quarters of a row take the low bits of the bytes. The last quarter is spread
    over their two high bits.
    """
    offsets = rows.min(1, keepdims=True)
    scales = _nonzero((rows.max(1, keepdims=True) - offsets) / _LARGEST_EMBEDDING)
    *quarters, last = numpy.hsplit(numpy.rint((rows - offsets) / scales).astype("u1"), 4)
    packed = [quarter | (last >> 2 * i) << 6 for i, quarter in enumerate(quarters)]
    return numpy.hstack(packed), scales, offsets


def token_embeddings(stored: Tensors, tokens: Array | slice) -> Array:
    """Return the 32-bit embeddings of these tokens."""
    packed, scales, offsets = (
        stored[TOKEN_EMBEDDINGS + suffix][tokens] for suffix in ("", SCALES, _OFFSETS)
    )
    first, second, third = numpy.hsplit(packed >> 6, 3)
    rows: Array = numpy.hstack([packed & 63, first | second << 2 | third << 4]) * scales
    rows += offsets
    return rows


def tensors_in(table: bytes | memoryview) -> Tensors:
    """Return views of the tensors in a safetensors file, which its library would copy twice."""
    data = memoryview(table)
    end = 8 + int.from_bytes(data[:8], "little")
    header, body = json.loads(bytes(data[8:end])), data[end:]
    return {
        name: numpy.frombuffer(body[slice(*entry["data_offsets"])], _TYPES[entry["dtype"]]).reshape(
            entry["shape"]
        )
        for name, entry in header.items()
    }
