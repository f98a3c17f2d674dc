"""What the rest of treeconv knows of the neural network. This module does not import PyTorch."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING, Protocol, TypeAlias

from treeconv.errors import TreeconvError

if TYPE_CHECKING:
    from numpy import float32
    from numpy.typing import NDArray

# Of n words and the root: n + 1 rows with the log probability of each head, then n + 1 vectors.
NetworkOutput: TypeAlias = "NDArray[float32]"
NOT_FINITE = "the model's network gives values that are not finite"
WITH_PYTORCH, WITH_ONNX_RUNTIME = ("torch", "transformers"), ("onnxruntime", "tokenizers")


class Reader(Protocol):
    """Runs the neural network on a batch of sentences. Threads can share one."""

    width: int  # of a word's vector

    def __call__(self, sentences: Sequence[Sequence[str]], /) -> list[NetworkOutput]: ...


def require_extra(what: str, packages: Sequence[str] = WITH_PYTORCH + WITH_ONNX_RUNTIME) -> None:
    if missing := [name for name in packages if not find_spec(name)]:
        raise TreeconvError(
            f"{what} needs {' and '.join(missing)}: install treeconv's extra 'neural'"
        )


@contextmanager
def misfits_as_value_errors() -> Iterator[None]:
    """Turn the errors of libraries that load a network into ValueError. They raise all kinds."""
    try:
        yield
    except (MemoryError, LookupError, TreeconvError):
        raise
    except Exception as error:
        raise ValueError(" ".join(str(error).split())[:200]) from None
