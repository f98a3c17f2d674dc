class Scorer:
    columns: int
    scale: float

class Weights(Scorer):
    bits: int
    def __init__(
        self, columns: int, bits: int, scale: float, data: bytes | memoryview | None = None
    ) -> None: ...
    def to_bytes(self) -> bytes: ...

class Learner:
    weights: Weights
    logistic: bool
    def __init__(
        self,
        columns: int,
        bits: int,
        method: str,
        logistic: bool = False,
        rate: float = 0.05,
        margin: float = 0,
    ) -> None: ...
    def averaged(self) -> Weights: ...
