"""The file MODEL.resume, from which an interrupted neural training continues. It is in
safetensors.
"""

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
from treeconv.parsers.scorers.neural.storing import deserialize_tensors, serialize_tensors
from treeconv.parsers.training.data import TrainingData

_SECONDS = 60  # between two savings, at least
_SAVING_SHARE = 0.02  # of the time, at most


class ResumeState(NamedTuple):
    """All that is needed to continue an interrupted training."""

    base: bytes  # the model without the network
    steps: int  # that are done
    learner: dict[str, Tensor]


def _fingerprint(training_data: TrainingData, encoder: EncoderSpec | None) -> bytes:
    config = (
        training_data.config,
        training_data.phrases,
        training_data.settings.epochs,
        training_data.settings.seed,
        len(training_data.pass_data.examples),  # which shows their weights
        training_data.teaching,
        training_data.settings.without,
        (start := training_data.settings.starting_model) and start.sha256,
    )
    digest = hashlib.sha256(repr((treeconv.__version__, config, encoder)).encode())
    for part in training_data.sentences, training_data.dev, training_data.text or ():
        for sentence in part:
            digest.update(repr(sentence._contents()).encode())  # its brackets would not say all
        digest.update(b"\0")
    return digest.digest()


def _tensor(data: bytes) -> Tensor:
    return torch.frombuffer(bytearray(data), dtype=torch.uint8)


class ResumeFile:
    """Saves the state of a training from time to time, and loads it for the same data
    and settings.
    """

    def __init__(
        self, model: str, training_data: TrainingData, encoder: EncoderSpec | None
    ) -> None:
        self.path, self.fingerprint = f"{model}.resume", _fingerprint(training_data, encoder)
        self.next = 0.0

    def exists(self) -> bool:
        return os.path.exists(self.path)

    def is_due(self) -> bool:
        return time.monotonic() >= self.next

    def save(self, saved: ResumeState) -> None:
        started = time.monotonic()
        tensors = saved.learner | {"base": _tensor(saved.base), "steps": torch.tensor(saved.steps)}
        with open_output(self.path, Content.CHECKPOINT) as sink:
            sink(serialize_tensors(tensors | {"fingerprint": _tensor(self.fingerprint)}))
        self.next = started + max(_SECONDS, (time.monotonic() - started) / _SAVING_SHARE)

    def load(self) -> ResumeState:
        try:
            with open(self.path, "rb") as file:
                tensors = deserialize_tensors(file.read())
            fingerprint, base, steps = map(tensors.pop, ("fingerprint", "base", "steps"))
        except (ValueError, KeyError):
            raise ModelError(f"{self.path} is damaged: train without --resume") from None
        if fingerprint.numpy().tobytes() != self.fingerprint:
            raise TreeconvError(
                f"{self.path} is of a training with other data or settings, or of another "
                "treeconv: repeat that command, or train without --resume"
            )
        return ResumeState(base.numpy().tobytes(), int(steps), tensors)

    def remove(self) -> None:
        with suppress(FileNotFoundError):
            os.remove(self.path)
