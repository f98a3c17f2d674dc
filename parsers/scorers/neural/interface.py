"""What the rest of treeconv knows of the neural network. This module does not import PyTorch."""

import os
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Protocol, TypeAlias

from treeconv.errors import TreeconvError
from treeconv.parsers.core.records import Tables
from treeconv.parsers.scorers.description import NeuralSpec

if TYPE_CHECKING:
    from numpy import float32
    from numpy.typing import NDArray

# Of n words and the root: n + 1 rows with the log probability of each head, then n + 1 vectors.
NetworkOutput: TypeAlias = "NDArray[float32]"
_PACKAGES = ("torch", "transformers")


class Reader(Protocol):
    """Runs the neural network on a batch of sentences. Threads can share one."""

    width: int  # of a word's vector

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> list[NetworkOutput]: ...


def require_extra(what: str) -> None:
    if missing := [name for name in _PACKAGES if not find_spec(name)]:
        raise TreeconvError(
            f"{what} needs {' and '.join(missing)}: install treeconv's extra 'neural'"
        )


def load_reader(spec: NeuralSpec, tables: Tables) -> Reader:
    require_extra("a model of the neural preset")
    from treeconv.parsers.scorers.neural.devices import chosen_device
    from treeconv.parsers.scorers.neural.reader import NetworkReader

    return NetworkReader(spec, tables, chosen_device(os.environ.get("TREECONV_DEVICE") or "cpu"))
