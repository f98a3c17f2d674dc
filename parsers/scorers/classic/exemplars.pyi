from collections.abc import Sequence
from typing import TypeAlias, final

from treeconv.parsers.scorers.base import Scorer

StoredGroup: TypeAlias = tuple[int, Sequence[int], Sequence[int], Sequence[int], Sequence[float]]

class Exemplars:
    columns: int
    def __init__(
        self, columns: int, weights: Sequence[float], groups: Sequence[StoredGroup]
    ) -> None: ...
    def votes(self, features: Sequence[int]) -> list[float]: ...

@final
class ClassicScorer(Scorer):
    def __init__(self, templates: str, exemplars: Exemplars) -> None: ...
