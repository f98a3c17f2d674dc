from collections.abc import Sequence
from typing import final

class Scorer:
    columns: int
    attributes: int

@final
class WeightedSum(Scorer):
    def __init__(
        self,
        columns: int,
        scorers: Sequence[Scorer],
        weights: Sequence[float],
        predicted_tags_weights: Sequence[float] | None = None,
    ) -> None: ...
