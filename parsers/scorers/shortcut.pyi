from treeconv.parsers.scorers.base import Scorer

class Shortcut(Scorer):
    def __init__(self, quick: Scorer, full: Scorer, lead: float) -> None: ...
