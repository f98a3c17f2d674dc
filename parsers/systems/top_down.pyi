from collections.abc import Iterable

from treeconv.parsers.systems.base import System

class TopDown(System):
    learning: bool
    def __init__(self, single_root: bool, first: Iterable[int] = ()) -> None: ...
    @property
    def first(self) -> list[int]: ...
