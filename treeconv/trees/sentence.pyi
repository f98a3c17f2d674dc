from collections.abc import Sequence
from typing import Any, Self

from treeconv.errors import SentenceError
from treeconv.formats.layout.source_text import SourceText
from treeconv.formats.traits import Format
from treeconv.heads.samples import Sample
from treeconv.parsers.core.source_tree import SourceTree
from treeconv.trees.context import Document
from treeconv.trees.provenance import DocumentId, Provenance

TOO_LARGE: str
MOST_NODES: int

class Sentence:
    """The base class of `Tree` and `DependencyTree`. Its `len` is its number of overt words.

    Attributes:
        words: The overt words.
        tags: Their part-of-speech tags.
        file: The file that it was read from, or None.
        line: The line at which it begins there, or 0.
        number: Its position in that file, from 1.
        format: The format that it was read from, or None. In `jsonl`, the one that it had before.
    """

    id: str | None
    _id: str | None  # sets it without telling the format
    file: str | None
    line: int
    number: int
    format: str | None
    _meta: dict[str, Any]
    _document: Document | None
    _sample: Sample | None
    _source: SourceText | None
    _source_tree: SourceTree | None
    _provenance: Provenance | None
    @property
    def words(self) -> list[str]: ...
    @property
    def tags(self) -> list[str]: ...
    @property
    def document(self) -> DocumentId | None:
        """The id of the document that the sentence is from, or None."""
    @property
    def offsets(self) -> list[tuple[int, int]] | None:
        """Where each word starts and ends in the running text that it is from, in characters."""
    @property
    def _traits(self) -> Format: ...
    @property
    def _file_format(self) -> str | None: ...
    def copy(self) -> Self: ...
    def __len__(self) -> int: ...
    def _set_offsets(self, pairs: Sequence[tuple[int, int]] | None) -> None: ...
    def _contents(self) -> Sequence[object]: ...
    def _error(self, cause: str, line: int = 0) -> SentenceError: ...
    def _repr_svg_(self) -> str: ...
