from collections.abc import Sequence

from treeconv.parsers.lexicon import Example, Lexicon
from treeconv.parsers.network import Network

def probe(
    network: Network, lexicon: Lexicon, example: Example, factors: Sequence[float], learn: bool
) -> tuple[float, dict[int, list[float]]]: ...
