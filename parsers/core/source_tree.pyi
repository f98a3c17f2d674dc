from typing import final

from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

@final
class SourceTree:
    reduced: SourceTree | None
    @property
    def sentence(self) -> Sentence: ...
    @property
    def columns(self) -> DependencyTree: ...
    def target_depths(self) -> list[int]: ...
