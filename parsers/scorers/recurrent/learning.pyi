from typing import final

from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.scorers.recurrent.lstm import Lstm
from treeconv.parsers.scorers.recurrent.optimizer import Optimizer
from treeconv.parsers.scorers.recurrent.readout import Readout

@final
class LearningLstm(Lstm):
    optimizer: Optimizer
    def __init__(self, optimizer: Optimizer, random_state: RandomState, dropout: float) -> None: ...

@final
class LearningReadout(Readout):
    def __init__(self, lstm: LearningLstm, name: str) -> None: ...
