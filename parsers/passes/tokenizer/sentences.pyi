from collections.abc import Iterable, Iterator, Mapping
from typing import final

from treeconv.notes import Notes
from treeconv.parsers.core.records import Tables
from treeconv.parsers.passes.classifier import Classifier
from treeconv.parsers.passes.tokenizer.description import TokenizerSpec
from treeconv.trees.dependencies import DependencyTree

@final
class Tokenizer:
    def __init__(
        self,
        spec: TokenizerSpec,
        classifiers: Mapping[str, Classifier],
        tables: Tables,
        respells: bool,
    ) -> None: ...
    def sentences(
        self, chunks: Iterable[bytes], name: str | None, notes: Notes
    ) -> Iterator[DependencyTree]: ...
