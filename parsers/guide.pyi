from treeconv.parsers.features import Features
from treeconv.parsers.network import Readout
from treeconv.parsers.systems.base import System
from treeconv.parsers.weights import Scorer

class Guide:
    system: System
    features: Features
    scorer: Scorer
    columns: int
    def __init__(
        self,
        system: System,
        actions: list[list[int]],
        features: Features | None,
        scorer: Scorer | None,
        readout: Readout | None = None,
    ) -> None: ...
