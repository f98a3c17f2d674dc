"""Where the network runs, and in which precision."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import torch

from treeconv.errors import TreeconvError


def chosen_device(name: str | None) -> torch.device:
    """Return the named device. Without a name, return the first CUDA device if there is one."""
    if name in (None, "auto"):
        return torch.device("cuda" if torch.cuda.is_available() else "cpu")
    try:
        device = torch.device(str(name))
    except RuntimeError:
        raise TreeconvError(f"unknown device {name!r}; try cpu, cuda, cuda:1 or mps") from None
    try:
        torch.ones(1, device=device).item()
    except (RuntimeError, AssertionError, ImportError):  # each backend fails in its own way
        raise TreeconvError(f"PyTorch finds no device {name!r} on this machine") from None
    return device


def has_bfloat16(device: torch.device) -> bool:
    """Return whether the device multiplies in bfloat16.

    Emulating it would be slower than float32.
    """
    if os.environ.get("TREECONV_BFLOAT16") == "0":
        return False
    if device.type == "cuda":
        return bool(torch.cuda.is_bf16_supported(including_emulation=False))
    return device.type == "cpu" and bool(getattr(torch.cpu, "_is_avx512_bf16_supported", bool)())


@contextmanager
def on_one_core() -> Iterator[None]:
    """Limit PyTorch to one core, so that `jobs` counts cores and the results do not
    depend on it.
    """
    before = torch.get_num_threads()
    if before > 1:
        torch.set_num_threads(1)
    try:
        yield
    finally:
        if before > 1:
            torch.set_num_threads(before)


@contextmanager
def allocating() -> Iterator[None]:
    """Turn PyTorch's out-of-memory errors into MemoryError."""
    try:
        yield
    except RuntimeError as error:
        if isinstance(error, torch.OutOfMemoryError) or "allocate memory" in str(error):
            raise MemoryError from None
        raise
