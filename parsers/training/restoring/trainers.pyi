from collections.abc import Iterable
from typing import final

from treeconv.parsers.passes.classifier import Classifier
from treeconv.parsers.passes.restoring.classifier import TraceClassifier
from treeconv.parsers.scorers.linear.learner import Learner

@final
class CandidateCounts(TraceClassifier):
    def __init__(self, kinds: Classifier) -> None: ...
    def keys(self, least: int, share: float) -> tuple[tuple[int, ...], tuple[int, ...]]: ...

@final
class TraceClassifierTrainer(TraceClassifier):
    def __init__(
        self,
        sites: Learner,
        kinds: Classifier,
        links: Learner,
        open_keys: Iterable[int],
        closed_keys: Iterable[int],
    ) -> None: ...
