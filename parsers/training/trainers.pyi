from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.search.selectional import Selectional
from treeconv.parsers.training.oracle import Oracle

class Trainer(Oracle):
    def train(self, examples: list[Example], predicted_tag_rate: float) -> None: ...

class LocalTrainer(Trainer):
    exploration: float

@final
class BootstrapTrainer(LocalTrainer):
    def follow(self, earlier: Selectional, examples: list[Example]) -> None: ...

@final
class GlobalTrainer(Trainer):
    def __init__(
        self, guide: Guide, lexicon: Lexicon, random_state: RandomState, width: int, early: bool
    ) -> None: ...
