from collections.abc import Sequence

from treeconv.parsers.scorers.classic.exemplars import Exemplars, StoredGroup

class NearestNeighbours(Exemplars):
    def __init__(
        self,
        columns: int,
        weights: Sequence[float],
        groups: Sequence[StoredGroup],
        k: int,
        by_distance: bool,
        mvdm: int,
    ) -> None: ...
