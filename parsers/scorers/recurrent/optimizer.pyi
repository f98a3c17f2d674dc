from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.scorers.recurrent.network import Network

@final
class Optimizer:
    network: Network
    def __init__(
        self, network: Network, random_state: RandomState, embedding_rate: float
    ) -> None: ...
    def start_from(self, old: Network, squares: float) -> None: ...
