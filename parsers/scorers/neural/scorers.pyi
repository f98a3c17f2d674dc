from typing import final

from treeconv.parsers.scorers.base import Scorer
from treeconv.parsers.scorers.recurrent.lstm import Lstm

@final
class NeuralVectors(Lstm): ...

@final
class ArcScorer(Scorer):
    def __init__(self, columns: int, forgoes: bool) -> None: ...
