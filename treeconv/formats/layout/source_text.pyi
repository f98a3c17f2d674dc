from typing import final

from treeconv.trees.context import SharedState
from treeconv.trees.sentence import Sentence

class SourceFile(SharedState):
    format: str | None
    encoding: str
    ends_lines_with_cr: bool
    opening: bytes
    def __init__(self) -> None: ...

@final
class SourceText:
    @property
    def file(self) -> SourceFile: ...
    def note_state(self, sentence: Sentence) -> None: ...
    def is_unchanged(self, sentence: Sentence) -> bool: ...

@final
class Recorder:
    def __init__(self) -> None: ...
    @property
    def file(self) -> SourceFile: ...
    def add(self, text: bytes, first_line: int, line_count: int) -> None: ...
    def link(
        self, previous: Sentence | None, following: Sentence | None, has_broken_between: bool
    ) -> None: ...
