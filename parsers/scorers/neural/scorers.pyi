from treeconv.parsers.scorers.base import Scorer
from treeconv.parsers.scorers.recurrent.lstm import Lstm

class NeuralVectors(Lstm): ...

class ArcScorer(Scorer):
    def __init__(self, columns: int, forgoes: bool) -> None: ...
