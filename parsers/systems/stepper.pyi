from collections.abc import Sequence
from typing import NamedTuple

from treeconv.parsers.systems.base import System

class Choice(NamedTuple):
    kind: str
    head: int | None
    dependent: int | None
    cost: int

class Stepper:
    def __init__(self, system: System, gold: Sequence[int]) -> None: ...
    def choices(self) -> list[Choice]: ...
    def after(self, number: int) -> Stepper: ...
    def focus(self, number: int) -> dict[str, int]: ...
    @property
    def heads(self) -> tuple[int | None, ...]: ...
    @property
    def key(self) -> bytes: ...
