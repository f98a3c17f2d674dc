"""The file from which an interrupted training goes on: MODEL.resume, in safetensors."""

import hashlib
import os
import time
from contextlib import suppress
from typing import NamedTuple

import torch
from torch import Tensor

import treeconv
from treeconv.errors import ModelError, TreeconvError
from treeconv.formats.io.output import open_output
from treeconv.formats.io.protection import Content
from treeconv.parsers.scorers.description import EncoderSpec
from treeconv.parsers.scorers.neural.storing import packed, unpacked
from treeconv.parsers.training.groundwork import Groundwork

_SECONDS = 60  # between two savings, at least
_SAVING_SHARE = 0.02  # of the time, at most


class Saved(NamedTuple):
    base: bytes  # the model without the network
    steps: int  # that are done
    learner: dict[str, Tensor]


def _fingerprint(ground: Groundwork, encoder: EncoderSpec | None) -> bytes:
    recipe = ground.recipe, ground.phrases, ground.settings.epochs, ground.settings.seed
    digest = hashlib.sha256(repr((treeconv.__version__, recipe, encoder)).encode())
    for part in ground.sentences, ground.dev, ground.text or ():
        for sentence in part:
            digest.update(repr(sentence._facts()).encode())  # its brackets would not say all
        digest.update(b"\0")
    return digest.digest()


def _tensor(data: bytes) -> Tensor:
    return torch.frombuffer(bytearray(data), dtype=torch.uint8)


class Checkpoints:
    def __init__(self, model: str, ground: Groundwork, encoder: EncoderSpec | None) -> None:
        self.path, self.fingerprint = f"{model}.resume", _fingerprint(ground, encoder)
        self.next = 0.0

    def exists(self) -> bool:
        return os.path.exists(self.path)

    def is_due(self) -> bool:
        return time.monotonic() >= self.next

    def save(self, saved: Saved) -> None:
        started = time.monotonic()
        tensors = saved.learner | {"base": _tensor(saved.base), "steps": torch.tensor(saved.steps)}
        with open_output(self.path, Content.CHECKPOINT) as sink:
            sink(packed(tensors | {"fingerprint": _tensor(self.fingerprint)}))
        self.next = started + max(_SECONDS, (time.monotonic() - started) / _SAVING_SHARE)

    def load(self) -> Saved:
        try:
            with open(self.path, "rb") as file:
                tensors = unpacked(file.read())
            fingerprint, base, steps = map(tensors.pop, ("fingerprint", "base", "steps"))
        except (ValueError, KeyError):
            raise ModelError(f"{self.path} is damaged: train without --resume") from None
        if fingerprint.numpy().tobytes() != self.fingerprint:
            raise TreeconvError(
                f"{self.path} is of a training with other data or settings, or of another "
                "treeconv: repeat that command, or train without --resume"
            )
        return Saved(base.numpy().tobytes(), int(steps), tensors)

    def remove(self) -> None:
        with suppress(FileNotFoundError):
            os.remove(self.path)
