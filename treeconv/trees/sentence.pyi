from collections.abc import Sequence
from typing import Self

from treeconv.errors import SentenceError
from treeconv.formats.traits import Format
from treeconv.heads.samples import Sample
from treeconv.trees.context import Document

TOO_LARGE: str
MOST_NODES: int

class Sentence:
    id: str | None
    _id: str | None  # sets it without telling the format
    file: str | None
    line: int
    number: int
    format: str | None
    _meta: dict[str, str]
    _document: Document | None
    _sample: Sample | None
    @property
    def words(self) -> list[str]: ...
    @property
    def tags(self) -> list[str]: ...
    @property
    def offsets(self) -> list[tuple[int, int]] | None: ...
    @property
    def _traits(self) -> Format: ...
    def copy(self) -> Self: ...
    def __len__(self) -> int: ...
    def _contents(self) -> Sequence[object]: ...
    def _error(self, cause: str, line: int = 0) -> SentenceError: ...
    def _repr_svg_(self) -> str: ...
