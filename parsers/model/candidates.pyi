from collections.abc import Sequence
from typing import final

from treeconv.parsers.core.decisions import Decisions
from treeconv.parsers.model.pipeline import Pipeline
from treeconv.parsers.scorers.neural.interface import NetworkOutput
from treeconv.parsers.search.greedy import Search
from treeconv.trees.dependencies import DependencyTree

@final
class Candidates:
    scores: list[list[float]]
    tagging: Decisions
    words_tagged: int
    def __init__(
        self,
        pipeline: Pipeline,
        searches: list[Search],
        sentence: DependencyTree,
        network_outputs: Sequence[NetworkOutput],
    ) -> None: ...
    def heads(self, search: int, rank: int) -> list[int]: ...
    def parse(
        self, search: int, rank: int, overruled: int = -1
    ) -> tuple[DependencyTree, Decisions]: ...
