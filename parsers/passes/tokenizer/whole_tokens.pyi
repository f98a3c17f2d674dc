from collections.abc import Iterable
from typing import final

from regex import Pattern

from treeconv.parsers.passes.tokenizer.pieces import Scanner

@final
class WholeTokens:
    def __init__(
        self, kinds: Iterable[tuple[str, str]], users_pattern: Pattern[str] | None = None
    ) -> None: ...
    def found_in(self, scanner: Scanner, text: str) -> list[tuple[str, int, int]]: ...
