from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.passes.classifier import Choices, Classifier
from treeconv.parsers.scorers.linear.learner import Learner
from treeconv.parsers.scorers.recurrent.learning import LearningReadout

@final
class CountingClassifier(Classifier):
    def __init__(self, classes: int) -> None: ...
    def common(self, least: int, share: float) -> tuple[tuple[int, tuple[int, ...]], ...]: ...

@final
class LinearClassifier(Classifier):
    def __init__(
        self, choices: Choices, learner: Learner, beside: Classifier | None = None
    ) -> None: ...

@final
class ReadoutClassifier(Classifier):
    def __init__(self, choices: Choices, readout: LearningReadout | None) -> None: ...

def learn_from(
    trained_pass: Pass,
    examples: list[Example],
    lexicon: Lexicon,
    random_state: RandomState,
    predicted_tag_rate: float,
) -> None: ...
def store_predictions(
    trained_pass: Pass, examples: list[Example], lexicon: Lexicon, random_state: RandomState
) -> None: ...
