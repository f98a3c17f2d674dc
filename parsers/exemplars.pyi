from collections.abc import Iterable, Sequence

from treeconv.parsers.weights import Scorer

class Exemplars(Scorer):
    def __init__(
        self,
        columns: int,
        weights: Sequence[float],
        groups: Iterable[tuple[int, Sequence[int], Sequence[int], Sequence[int], Sequence[float]]],
    ) -> None: ...
    def votes(self, features: Sequence[int]) -> list[int]: ...

class SupportVectors(Exemplars): ...
class NearestNeighbours(Exemplars): ...
