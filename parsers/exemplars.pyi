from collections.abc import Iterable, Sequence

from treeconv.parsers.weights import Scorer

class Exemplars(Scorer):
    def __init__(
        self,
        columns: int,
        weights: Sequence[float],
        groups: Iterable[
            tuple[int, Sequence[int], Sequence[int], Sequence[int], Sequence[float]]
        ],
    ) -> None: ...

class SupportVectors(Exemplars): ...
class NearestNeighbours(Exemplars): ...
