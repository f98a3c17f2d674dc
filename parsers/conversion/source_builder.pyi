from typing import final

from treeconv.parsers.conversion.head_finder import HeadFinder
from treeconv.parsers.core.source_tree import SourceTree
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

@final
class SourceBuilder:
    def __init__(self, heads: HeadFinder | None) -> None: ...
    def build(
        self,
        sentence: Sentence,
        ranges: list[tuple[int, int]] | None = None,
        columns: DependencyTree | None = None,
    ) -> SourceTree: ...
