from collections.abc import Sequence
from typing import final

from treeconv.parsers.scorers.classic.exemplars import Exemplars, StoredGroup

@final
class SupportVectors(Exemplars):
    def __init__(
        self,
        columns: int,
        weights: Sequence[float],
        groups: Sequence[StoredGroup],
        degree: int,
        coef0: float,
    ) -> None: ...
