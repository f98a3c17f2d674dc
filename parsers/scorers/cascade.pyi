from typing import final

from treeconv.parsers.scorers.base import Scorer

@final
class Cascade(Scorer):
    def __init__(self, quick: Scorer, full: Scorer, lead: float) -> None: ...
