from collections.abc import Iterable

from treeconv.parsers.passes.classifier import Classifier
from treeconv.parsers.scorers.base import Scorer

class TraceClassifier:
    def __init__(
        self,
        sites: Scorer,
        kinds: Classifier,
        links: Scorer,
        open_keys: Iterable[int],
        closed_keys: Iterable[int],
        least_chance: float,
    ) -> None: ...
