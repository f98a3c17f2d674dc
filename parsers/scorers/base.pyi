from collections.abc import Sequence

class Scorer:
    columns: int
    attributes: int

class WeightedSum(Scorer):
    def __init__(
        self,
        columns: int,
        scorers: Sequence[Scorer],
        weights: Sequence[float],
        predicted_tags_weights: Sequence[float] | None = None,
    ) -> None: ...
