from collections.abc import Sequence

from treeconv.parsers.classifier import Classifier
from treeconv.parsers.labeller import Labeller

class SpineLabeller(Labeller):
    def __init__(
        self,
        classifiers: dict[str, Classifier],
        categories: Sequence[str],
        functions: Sequence[str],
        width: int,
        table: Sequence[Sequence[int]] = (),
    ) -> None: ...
