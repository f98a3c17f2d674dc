from collections.abc import Iterable
from typing import final

@final
class Scanner:
    def __init__(self, clitics: Iterable[str] = ()) -> None: ...
    def starts(self, text: str) -> list[int]: ...
