from treeconv.parsers.decisions import Decisions
from treeconv.parsers.pipeline import Pipeline
from treeconv.trees.dependencies import DependencyTree

class Candidates:
    scores: list[float]
    tagging: Decisions
    words_tagged: int
    def __init__(self, pipeline: Pipeline, sentence: DependencyTree) -> None: ...
    def heads(self, rank: int) -> list[int]: ...
    def parse(self, rank: int, overruled: int = -1) -> tuple[DependencyTree, Decisions]: ...
