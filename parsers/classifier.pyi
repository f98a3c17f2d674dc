from collections.abc import Iterable, Sequence

from treeconv.parsers.features import Features
from treeconv.parsers.lexicon import Example, Lexicon
from treeconv.parsers.network import Readout
from treeconv.parsers.weights import Learner, Weights
from treeconv.parsers.workspace import Workspace

class Choices:
    def __init__(self, classes: int, entries: Iterable[tuple[int, Sequence[int]]]) -> None: ...

class Classifier:
    features: Features
    weights: Weights
    classes: int
    def __init__(
        self,
        features: Features,
        classes: int,
        choices: Iterable[tuple[int, Sequence[int]]] | None = None,
        weights: Weights | None = None,
        readout: Readout | None = None,
    ) -> None: ...
    def settle(self, learner: Learner, least: int, share: float) -> list[tuple[int, list[int]]]: ...
    def finish(self) -> None: ...

class Stage:
    classifiers: dict[str, Classifier]
    columns: int
    def __init__(self, classifiers: dict[str, Classifier]) -> None: ...
    def train(
        self,
        examples: list[Example],
        lexicon: Lexicon,
        work: Workspace,
        noise: float,
        dropout: float,
    ) -> None: ...
