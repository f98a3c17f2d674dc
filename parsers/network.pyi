from collections.abc import Sequence

from treeconv.parsers.lexicon import Example, Lexicon
from treeconv.parsers.workspace import Workspace

class Parameters:
    def start_learning(self, work: Workspace, dropout: float, embedding_rate: float) -> None: ...
    def to_bytes(self) -> bytes: ...
    def load(self, data: bytes) -> None: ...

class Readout:
    classes: int
    share: float

class Network:
    parameters: Parameters
    columns: int
    readouts: dict[str, Readout]
    def __init__(
        self,
        inputs: Sequence[str],
        vocabulary: Sequence[int],
        size: int,
        hidden: int,
        layers: int,
        readouts: dict[str, tuple[str, int, int, int]],
    ) -> None: ...
    def count(
        self, examples: list[Example], lexicon: Lexicon, work: Workspace
    ) -> dict[int, int]: ...
