"""Save the best model so far during training, so that an interruption loses little."""

import os
import time
from typing import NamedTuple

from treeconv.formats.io.output import Output, check_writable, is_replaceable
from treeconv.formats.io.protection import Content
from treeconv.notes import Notes
from treeconv.parsers.model.engine import Engine


class Checkpoint(NamedTuple):
    """A model that training has chosen to keep, with its epoch and its dev score."""

    engine: Engine
    epoch: int
    epochs: int
    score: float | None  # on dev


class Checkpointer:
    """Writes the best model so far to the output.

    `path` is None if the output cannot be written twice, as a pipe cannot.
    """

    def __init__(self, output: Output | None) -> None:
        self.output, self.path = output, None
        if isinstance(output, str | os.PathLike) and is_replaceable(output):
            self.path = os.fspath(output)
        self.name = ""  # of the last one
        self.resumable = False
        self._started = time.monotonic()

    def check_writable(self) -> None:
        if self.output is not None:
            check_writable(self.output, Content.MODEL)

    def seconds(self) -> float:
        return time.monotonic() - self._started

    def keep(self, engine: Engine, name: str) -> None:
        if self.path is not None:
            engine.save(self.path)
        self.name = name

    def tell(self, notes: Notes) -> None:
        """Tell the user which model the file holds after an interruption."""
        left = (
            [f"{self.path} holds {self.name}, the best so far"] if self.path and self.name else []
        )
        if self.resumable:
            left.append("the same command with --resume continues it")
        if left:
            notes.notice(f"stopped: {'; '.join(left)}")
