from enum import IntEnum
from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.scorers.description import ReadoutSpec
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.oracle import Oracle

class ColumnStatus(IntEnum):
    CLOSED = 0
    WRONG = 1
    RIGHT = 2

@final
class TrainingInstances:
    attributes: int
    def __init__(self, spec: ReadoutSpec) -> None: ...
    def take(self) -> tuple[bytes, bytes, bytes, bytes]: ...

@final
class RecordingClassifier(Classifier):
    def __init__(
        self, choices: Choices, instances: TrainingInstances | None, always: bool
    ) -> None: ...

@final
class OracleRecorder(Oracle):
    def __init__(
        self,
        guide: Guide,
        lexicon: Lexicon,
        instance_sets: list[TrainingInstances],
        passes: list[Pass],
    ) -> None: ...
    def write(
        self, examples: list[Example], random_state: RandomState, predicted_tag_rate: float
    ) -> None: ...
