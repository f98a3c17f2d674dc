from typing import final

from treeconv.parsers.scorers.base import Scorer
from treeconv.parsers.scorers.recurrent.lstm import Lstm

class Readout(Scorer):
    def __init__(self, lstm: Lstm, name: str, normalized: bool = False) -> None: ...

@final
class CachingReadout(Readout): ...
