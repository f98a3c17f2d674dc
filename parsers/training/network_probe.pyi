from collections.abc import Sequence

from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer

def probe(
    optimizer: Optimizer,
    dropout: float,
    lexicon: Lexicon,
    example: Example,
    factors: Sequence[float],
    learn: bool,
) -> tuple[float, dict[int, list[float]]]: ...
