from treeconv.parsers.core.noise import Noise
from treeconv.parsers.scorers.description import LinearSpec
from treeconv.parsers.scorers.linear.weights import Linear

class Learner(Linear):
    def __init__(
        self,
        templates: str,
        columns: int,
        bits: int,
        noise: Noise,
        *,
        method: str,
        logistic: bool,
        rate: float,
        dropout: float,
        margin: float = 0,
    ) -> None: ...
    def averaged(self, name: str) -> tuple[LinearSpec, memoryview]: ...
