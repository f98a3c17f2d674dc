from collections.abc import Sequence
from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.trainers import Trainer

def count_inputs(
    examples: list[Example], lexicon: Lexicon, inputs: Sequence[str], random_state: RandomState
) -> dict[int, int]: ...

@final
class NetworkTrainer(Trainer):
    def __init__(
        self,
        guide: Guide,
        lexicon: Lexicon,
        random_state: RandomState,
        passes: list[Pass],
        rate: float,
        sentences: int,
        batch: int,
    ) -> None: ...
