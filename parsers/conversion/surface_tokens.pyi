from typing import final

from treeconv.trees.dependencies import DependencyTree

SPACE: str
NO_SPACE: str
NO_SPACE_AFTER: str

@final
class SurfaceToken:
    def __init__(
        self,
        form: str,
        first: int,
        last: int,
        gap: str,
        is_whole: bool = True,
        words: list[SurfaceToken] | None = None,
    ) -> None: ...
    @property
    def form(self) -> str: ...
    @property
    def first(self) -> int: ...
    @property
    def last(self) -> int: ...
    @property
    def gap(self) -> str: ...
    @property
    def is_whole(self) -> bool: ...
    @property
    def words(self) -> list[SurfaceToken] | None: ...

def key_of(form: str) -> str: ...
def surface_tokens(
    sentence: DependencyTree, keeps_contractions: bool = True
) -> list[SurfaceToken]: ...
def characters_of(form: str) -> tuple[tuple[str, ...], tuple[str, ...]]: ...
