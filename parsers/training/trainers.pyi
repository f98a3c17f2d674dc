from treeconv.parsers.core.noise import Noise
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.search.selectional import Selectional
from treeconv.parsers.training.oracle import Oracle

class Trainer(Oracle):
    def train(self, examples: list[Example], guessed: float) -> None: ...

class LocalTrainer(Trainer):
    exploration: float

class BootstrapTrainer(LocalTrainer):
    def follow(self, earlier: Selectional, examples: list[Example]) -> None: ...

class GlobalTrainer(Trainer):
    def __init__(
        self, guide: Guide, lexicon: Lexicon, noise: Noise, width: int, early: bool
    ) -> None: ...
