class Scorer:
    columns: int

class Table(Scorer):
    bits: int

class Weights(Table):
    step: int
    def __init__(
        self, columns: int, bits: int, step: int, data: bytes | memoryview | None = None
    ) -> None: ...
    def to_bytes(self) -> bytes: ...

class Learner(Table):
    logistic: bool
    def __init__(
        self, columns: int, bits: int, method: str, logistic: bool, rate: float, margin: float = 0
    ) -> None: ...
    def averaged(self) -> Weights: ...
