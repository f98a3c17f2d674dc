from collections.abc import Sequence

from treeconv.parsers.core.noise import Noise
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.search.guide import Guide
from treeconv.parsers.training.trainers import Trainer

def count_inputs(
    examples: list[Example], lexicon: Lexicon, inputs: Sequence[str], noise: Noise
) -> dict[int, int]: ...

class NetworkTrainer(Trainer):
    def __init__(
        self,
        guide: Guide,
        lexicon: Lexicon,
        noise: Noise,
        passes: list[Pass],
        rate: float,
        sentences: int,
        batch: int,
    ) -> None: ...
