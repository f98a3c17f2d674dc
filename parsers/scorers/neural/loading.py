"""Choose what runs a model's network: ONNX Runtime or PyTorch. Only that one is imported."""

import os

from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.description import NeuralSpec
from treeconv.parsers.scorers.neural.interface import (
    WITH_ONNX_RUNTIME,
    WITH_PYTORCH,
    Reader,
    require_extra,
)


def load_reader(spec: NeuralSpec, tables: Tables, device: str | None = None) -> Reader:
    """Return a reader on the named device, or else on that of TREECONV_DEVICE, or on the CPU."""
    device = device or os.environ.get("TREECONV_DEVICE") or "cpu"
    if spec.quantized and device == "cpu":
        require_extra("a model of the neural preset", WITH_ONNX_RUNTIME)
        from treeconv.parsers.scorers.neural.quantized.reader import QuantizedReader

        return QuantizedReader(spec, tables)
    require_extra("a model of the neural preset", WITH_PYTORCH)
    from treeconv.parsers.scorers.neural.devices import chosen_device
    from treeconv.parsers.scorers.neural.reader import NetworkReader

    return NetworkReader(spec, tables, chosen_device(device))
