from treeconv.parsers.core.noise import Noise
from treeconv.parsers.scorers.recurrent.lstm import Lstm
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer
from treeconv.parsers.scorers.recurrent.readout import Readout

class LearningLstm(Lstm):
    optimizer: Optimizer
    def __init__(self, optimizer: Optimizer, noise: Noise, dropout: float) -> None: ...

class LearningReadout(Readout):
    def __init__(self, lstm: LearningLstm, name: str) -> None: ...
