from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.scorers.description import LinearSpec
from treeconv.parsers.scorers.linear.weights import Linear

@final
class Learner(Linear):
    def __init__(
        self,
        templates: str,
        columns: int,
        bits: int,
        random_state: RandomState,
        *,
        method: str,
        logistic: bool,
        rate: float,
        dropout: float,
        margin: float = 0,
    ) -> None: ...
    def start_from(
        self, spec: LinearSpec, columns: int, table: bytes | memoryview, squares: float, time: float
    ) -> None: ...
    def averaged(self, name: str) -> tuple[LinearSpec, memoryview]: ...
