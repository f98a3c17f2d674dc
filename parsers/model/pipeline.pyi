from collections.abc import Sequence

from treeconv.parsers.core.analysis import Analysis
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.scorers.neural.interface import Reader, Reading
from treeconv.parsers.search.greedy import Search
from treeconv.trees.dependencies import DependencyTree

class Pipeline:
    analysis: Analysis
    search: Search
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
    def readings(self, sentences: list[DependencyTree]) -> list[Sequence[Reading]]: ...
    def parse(
        self, sentences: list[DependencyTree], readings: list[Sequence[Reading]] | None = None
    ) -> None: ...
    def take_counts(self) -> tuple[int, int, int, int]: ...
