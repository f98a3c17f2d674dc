from collections.abc import Sequence
from typing import final

from treeconv.parsers.conversion.description import SharedColumnSpec
from treeconv.trees.dependencies import DependencyTree

COLUMNS: tuple[str, ...]

def aligned_values(
    target: DependencyTree, source_column: str, target_column: str
) -> list[tuple[str, str]]: ...

@final
class ColumnCopier:
    def __init__(self, specs: Sequence[SharedColumnSpec]) -> None: ...
    def copy_into(self, parse: DependencyTree) -> DependencyTree: ...
