from treeconv.parsers.core.noise import Noise
from treeconv.parsers.scorers.recurrent.network import Network

class Optimizer:
    network: Network
    def __init__(self, network: Network, noise: Noise, embedding_rate: float) -> None: ...
