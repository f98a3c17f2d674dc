from treeconv.parsers.core.analysis import Analysis
from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass
from treeconv.parsers.search.greedy import Search
from treeconv.trees.dependencies import DependencyTree

class Pipeline:
    analysis: Analysis
    search: Search
    def __init__(
        self,
        lexicon: Lexicon,
        search: Search,
        passes: list[Pass],
        joins_pieces: bool,
        predicts_deps: bool,
    ) -> None: ...
    def parse(self, sentences: list[DependencyTree]) -> None: ...
    def take_counts(self) -> tuple[int, int, int, int]: ...
