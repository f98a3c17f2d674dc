from typing import final

from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree

RESERVED_COMMENTS: frozenset[str]

@final
class TokenReader:
    def __init__(self, is_proiel: bool, notes: Notes) -> None: ...
    def fill(
        self, tree: DependencyTree, document: bytes, new_document: str | None = None
    ) -> None: ...
