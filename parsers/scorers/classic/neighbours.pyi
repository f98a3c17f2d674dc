from collections.abc import Sequence
from typing import final

from treeconv.parsers.scorers.classic.exemplars import Exemplars, StoredGroup

@final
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
