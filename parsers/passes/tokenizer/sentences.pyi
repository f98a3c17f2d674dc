from collections.abc import Iterable, Iterator, Mapping
from typing import final

from regex import Pattern

from treeconv.formats.io.documents import TextDocument
from treeconv.notes import Notes
from treeconv.parsers.core.records import Tables
from treeconv.parsers.passes.classifier import Classifier
from treeconv.parsers.passes.tokenizer.description import TokenizerSpec
from treeconv.trees.dependencies import DependencyTree

BLOCK_BYTES: int

@final
class Tokenizer:
    block_bytes: int
    def __init__(
        self,
        spec: TokenizerSpec,
        classifiers: Mapping[str, Classifier],
        tables: Tables,
        respells: bool,
        users_pattern: Pattern[str] | None = None,
    ) -> None: ...
    def sentences(
        self, chunks: Iterable[bytes], name: str | None, notes: Notes
    ) -> Iterator[DependencyTree]: ...
    def sentences_between(
        self,
        text: bytes,
        byte_offset: int,
        offset: int,
        is_last: bool,
        start: int,
        end: int,
        name: str | None,
        notes: Notes,
    ) -> tuple[list[DependencyTree], tuple[int, bool], tuple[int, bool]]: ...
    def sentences_by_line(
        self, lines: Iterable[bytes], name: str | None, notes: Notes, opens_file: bool = True
    ) -> Iterator[DependencyTree]: ...
    def sentences_of_document(
        self, document: TextDocument, notes: Notes
    ) -> list[DependencyTree]: ...
    def splits_among(self, tokens: list[str]) -> list[tuple[int, list[str], bool]]: ...
