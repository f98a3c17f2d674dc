from collections.abc import Sequence
from typing import final

from treeconv.parsers.scorers.base import Scorer
from treeconv.parsers.systems.base import System

@final
class Guide:
    system: System
    scorer: Scorer
    columns: int
    states: int
    def __init__(
        self, system: System, actions: Sequence[Sequence[int]], scorer: Scorer | None = None
    ) -> None: ...
