from treeconv.parsers.core.analysis import Analysis
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.features.examples import Example
from treeconv.parsers.features.extraction import Features
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.search.guide import Guide

class Oracle:
    analysis: Analysis
    def __init__(
        self, guide: Guide, lexicon: Lexicon, random_state: RandomState | None = None
    ) -> None: ...
    def derive(self, example: Example, counts: dict[tuple[int, int], int]) -> bool: ...
    def preferred_labels(self, examples: list[Example]) -> list[dict[int, int]]: ...
    def instances(self, examples: list[Example], features: Features) -> tuple[bytes, list[int]]: ...
