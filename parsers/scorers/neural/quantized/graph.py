"""Build a graph of ONNX operators, and make an ONNX Runtime session of it.

The few messages of onnx.proto are encoded here, since importing the package `onnx` for them would
add most of a second to each start.
"""

import os
import struct
from collections.abc import Sequence
from typing import TypeAlias

import numpy

from treeconv.parsers.scorers.neural.quantized.weights import SCALES, Array, Tensors

# ONNX Runtime's own builds otherwise send usage data to its maker. It reads this when it starts.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

import onnxruntime

Operand: TypeAlias = str | Array  # the name of a value, or a constant
Attribute: TypeAlias = int | float | str | Sequence[int]

_IR_VERSION, _OPERATOR_SET = 8, 18
_RUNTIME_DOMAIN = "com.microsoft"
_RUNTIME_OPERATORS = {"BiasGelu", "DynamicQuantizeLSTM", "FusedMatMul", "MatMulIntegerToFloat"}
_ELEMENT_TYPES = {"float32": 1, "uint8": 2, "int8": 3, "int32": 6, "int64": 7}
_LEAST_GELU = -0.17
_FATAL_ONLY = 4  # a level of logging; errors are raised anyway


def _varint(number: int) -> bytes:
    number %= 1 << 64
    encoded = bytearray()
    while number > 0x7F:
        encoded.append(number & 0x7F | 0x80)
        number >>= 7
    return bytes([*encoded, number])


def _message(*fields: tuple[int, int | float | str | bytes]) -> bytes:
    """Return a protocol buffer, from the numbers and values of its fields."""
    parts = []
    for number, value in fields:
        if isinstance(value, int):
            parts += [_varint(number << 3), _varint(value)]
        elif isinstance(value, float):
            parts += [_varint(number << 3 | 5), struct.pack("<f", value)]
        else:
            data = value.encode() if isinstance(value, str) else value
            parts += [_varint(number << 3 | 2), _varint(len(data)), data]
    return b"".join(parts)


def _attribute(name: str, value: Attribute) -> bytes:
    """Return an AttributeProto. Its field 20 names the type, which decides the value's field."""
    for kind, field, code in (float, 2, 1), (int, 3, 2), (str, 4, 3):
        if isinstance(value, kind):
            return _message((1, name), (field, value), (20, code))
    assert isinstance(value, Sequence)
    return _message((1, name), *((8, item) for item in value), (20, 7))


def _value_info(name: str, element_type: str) -> bytes:
    """Return a ValueInfoProto for a tensor of any shape."""
    tensor_type = _message((1, _ELEMENT_TYPES[element_type]))
    return _message((1, name), (2, _message((1, tensor_type))))


def integers(*values: int) -> Array:
    return numpy.array(values, "i8")


class Graph:
    """A graph that is being built over a network's stored `weights`. Values are known by name."""

    def __init__(self, weights: Tensors) -> None:
        self.weights = weights
        self._fields: list[tuple[int, bytes]] = []  # of a GraphProto

    def floats(self, name: str) -> Array:
        """Return a tensor that is stored in 16 bits."""
        return self.weights[name].astype("f4")

    def input(self, name: str, element_type: str = "float32") -> str:
        self._fields.append((11, _value_info(name, element_type)))
        return name

    def _named(self, operand: Operand) -> str:
        if isinstance(operand, str):
            return operand
        name = f"constant {len(self._fields)}"
        shape = ((1, size) for size in operand.shape)
        element_type = _ELEMENT_TYPES[operand.dtype.name]
        self._fields.append(
            (5, _message(*shape, (2, element_type), (8, name), (9, operand.tobytes())))
        )
        return name

    def apply(self, operator: str, *operands: Operand, **attributes: Attribute) -> str:
        """Add a node, and return the name of its result. An empty name leaves an operand out."""
        inputs = [(1, self._named(operand)) for operand in operands]
        result = f"{operator} {len(self._fields)}"
        domain = _RUNTIME_DOMAIN if operator in _RUNTIME_OPERATORS else ""
        encoded = ((5, _attribute(*attribute)) for attribute in attributes.items())
        node = _message(*inputs, (2, result), (4, operator), *encoded, (7, domain))
        self._fields.append((1, node))
        return result

    def linear(self, rows: str, name: str) -> str:
        """Apply a linear layer in 32 bits."""
        product = self.apply("MatMul", rows, self.floats(f"{name}.weight").T)
        return self.apply("Add", product, self.floats(f"{name}.bias"))

    def normalized(self, rows: str, name: str, epsilon: float = 1e-5) -> str:
        parameters = self.floats(f"{name}.weight"), self.floats(f"{name}.bias")
        return self.apply("LayerNormalization", rows, *parameters, epsilon=epsilon)

    def quantized_product(self, rows: str, *names: str, follows_gelu: bool = False) -> str:
        """Multiply rows in 8 bits by the matrices of linear layers, side by side, without biases.

        Each row is quantized with a scale of its own, so that one token's outliers cost the others
        no precision. GELU gives hardly any negative values, and so gets a low zero point.
        """
        matrix = numpy.hstack([self.weights[f"{name}.weight"] for name in names])
        scales = numpy.hstack([self.weights[f"{name}.weight{SCALES}"] for name in names])
        zero_point = numpy.array(24 if follows_gelu else 128, "u1")
        steps = 255 - int(zero_point)
        least_peak = -_LEAST_GELU * steps / int(zero_point) if follows_gelu else 1e-6
        magnitudes = rows if follows_gelu else self.apply("Abs", rows)
        peaks = self.apply("ReduceMax", magnitudes, integers(1))
        peaks = self.apply("Max", peaks, numpy.array(least_peak, "f4"))
        step = numpy.array(1 / steps, "f4")
        rounded = self.apply("QuantizeLinear", self.apply("Div", rows, peaks), step, zero_point)
        product = self.apply("MatMulIntegerToFloat", rounded, matrix, step, scales, zero_point)
        return self.apply("Mul", product, peaks)

    def session(self, *outputs: str) -> "Session":
        fields = [*self._fields, *((12, _value_info(name, "float32")) for name in outputs)]
        self._fields.clear()
        operator_sets = ("", _OPERATOR_SET), (_RUNTIME_DOMAIN, 1)
        imports = ((8, _message((1, domain), (2, version))) for domain, version in operator_sets)
        return Session(_message((1, _IR_VERSION), (7, _message((2, "network"), *fields)), *imports))


class Session:
    """Runs a graph on the calling thread. Threads can share one."""

    def __init__(self, model: bytes) -> None:
        onnxruntime.disable_telemetry_events()  # for a program that has imported it earlier
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_DISABLE_ALL
        options.log_severity_level = _FATAL_ONLY
        options.enable_mem_pattern = False  # hardly two batches have the same shape
        self._session = onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])

    def __call__(self, **inputs: Array) -> list[Array]:
        try:
            outputs: list[Array] = self._session.run(None, inputs)
        except Exception as error:  # ONNX Runtime's errors have no base class of their own
            if "Failed to allocate" in str(error) or "bad_alloc" in str(error):
                raise MemoryError from None
            raise
        return outputs
