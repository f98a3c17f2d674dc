from typing import final

from treeconv.parsers.features.extraction import Features
from treeconv.parsers.scorers.base import Scorer
from treeconv.parsers.scorers.description import LinearSpec

class Linear(Scorer):
    features: Features
    bits: int
    size: int

@final
class Weights(Linear):
    def __init__(self, spec: LinearSpec, columns: int, table: bytes | memoryview) -> None: ...
