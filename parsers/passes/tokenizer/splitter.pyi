from typing import final

from treeconv.parsers.core.dictionary import Dictionary
from treeconv.parsers.passes.classifier import Classifier
from treeconv.parsers.passes.edits import EditRules
from treeconv.parsers.passes.tokenizer.boundaries import Boundaries

def plain(token: str) -> str: ...

@final
class Splitter:
    def __init__(
        self,
        boundaries: Boundaries,
        classifier: Classifier,
        edits: EditRules,
        general: int,
        stems: Dictionary | None = None,
    ) -> None: ...
