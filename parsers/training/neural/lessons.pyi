from enum import IntEnum

from treeconv.parsers.core.noise import Noise
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.scorers.description import ReadoutSpec
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.oracle import Oracle

class Verdict(IntEnum):
    CLOSED = 0
    WRONG = 1
    RIGHT = 2

class Notebook:
    attributes: int
    def __init__(self, spec: ReadoutSpec) -> None: ...
    def take(self) -> tuple[bytes, bytes, bytes, bytes]: ...

class NotingClassifier(Classifier):
    def __init__(self, choices: Choices, notebook: Notebook | None, always: bool) -> None: ...

class Lessons(Oracle):
    def __init__(
        self, guide: Guide, lexicon: Lexicon, notebooks: list[Notebook], passes: list[Pass]
    ) -> None: ...
    def write(self, examples: list[Example], noise: Noise, guessed: float) -> None: ...
