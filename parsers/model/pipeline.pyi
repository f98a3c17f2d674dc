from collections.abc import Sequence
from typing import final

from treeconv.parsers.core.analysis import Analysis
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.scorers.neural.interface import NetworkOutput, Reader
from treeconv.parsers.search.greedy import Search
from treeconv.parsers.search.rivals import RivalSearch
from treeconv.trees.dependencies import DependencyTree

CONSTRAINTS: str
EVIDENCE: str

@final
class Pipeline:
    analysis: Analysis
    search: Search
    constrained_search: Search | None
    reader: Reader | None
    def __init__(
        self,
        lexicon: Lexicon,
        search: Search,
        passes: list[Pass],
        joins_pieces: bool,
        predicts_deps: bool,
        reader: Reader | None = None,
    ) -> None: ...
    def gather_evidence(self, rivals: RivalSearch) -> None: ...
    def network_outputs(self, sentences: list[DependencyTree]) -> list[Sequence[NetworkOutput]]: ...
    def parse(
        self,
        sentences: list[DependencyTree],
        network_outputs: list[Sequence[NetworkOutput]] | None = None,
    ) -> None: ...
    def take_counts(self) -> tuple[int, int, int, int]: ...
