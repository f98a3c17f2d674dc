from collections.abc import Sequence

from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.scorers.recurrent.network import Network
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer

def probe(
    optimizer: Optimizer,
    dropout: float,
    lexicon: Lexicon,
    example: Example,
    factors: Sequence[float],
    learn: bool,
) -> tuple[float, dict[int, list[float]]]: ...
def scores_of(
    network: Network, lexicon: Lexicon, example: Example, columns: Sequence[int]
) -> list[float]: ...
