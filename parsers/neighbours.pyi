from collections.abc import Sequence

from treeconv.parsers.exemplars import Exemplars, StoredGroup

class NearestNeighbours(Exemplars):
    def __init__(
        self,
        columns: int,
        weights: Sequence[float],
        groups: Sequence[StoredGroup],
        k: int = 5,
        by_distance: bool = True,
        mvdm: int = 0,
    ) -> None: ...
