"""The model file while training goes on, so that stopping loses little."""

import os
import time
from typing import NamedTuple

from treeconv.formats.io.output import Output, check_writable, is_replaceable
from treeconv.formats.io.protection import Content
from treeconv.notes import Notes
from treeconv.parsers.model.engine import Engine


class Kept(NamedTuple):
    """The model that a training has settled on."""

    engine: Engine
    epoch: int
    epochs: int
    score: float | None  # on dev


class Drafts:
    """`path` is None where the output cannot be written twice."""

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
        """What is left after an interruption."""
        left = [f"{self.path} holds {self.name}, the best so far"] * bool(self.path and self.name)
        left += ["the same command with --resume goes on"] * self.resumable
        if left:
            notes.notice(f"stopped: {'; '.join(left)}")
