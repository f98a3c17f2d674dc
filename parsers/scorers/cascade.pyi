from treeconv.parsers.scorers.base import Scorer

class Cascade(Scorer):
    def __init__(self, quick: Scorer, full: Scorer, lead: float) -> None: ...
