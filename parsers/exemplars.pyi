from collections.abc import Sequence
from typing import TypeAlias

from treeconv.parsers.weights import Scorer

StoredGroup: TypeAlias = tuple[int, Sequence[int], Sequence[int], Sequence[int], Sequence[float]]

class Exemplars(Scorer):
    def __init__(
        self, columns: int, weights: Sequence[float], groups: Sequence[StoredGroup]
    ) -> None: ...
    def votes(self, features: Sequence[int]) -> list[int]: ...

class SupportVectors(Exemplars):
    def __init__(
        self,
        columns: int,
        weights: Sequence[float],
        groups: Sequence[StoredGroup],
        degree: int = 2,
        coef0: float = 0,
    ) -> None: ...
