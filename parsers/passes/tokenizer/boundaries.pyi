from typing import final

from treeconv.parsers.core.dictionary import Dictionary
from treeconv.parsers.passes.classifier import Classifier
from treeconv.parsers.passes.tokenizer.abbreviations import Abbreviations
from treeconv.parsers.passes.tokenizer.pieces import Scanner

@final
class Boundaries:
    def __init__(
        self,
        scanner: Scanner,
        classifier: Classifier,
        dictionary: Dictionary | None,
        joins_freely: bool,
        lead: float = 0,
        abbreviations: Abbreviations | None = None,
    ) -> None: ...
