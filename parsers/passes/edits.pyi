from collections.abc import Iterable
from enum import IntEnum
from typing import TypeAlias, final

class Base(IntEnum):
    AS_WRITTEN = 0
    LOWERED = 1
    CAPITALIZED = 2
    NOTHING = 3

DOUBLED: str
_Rule: TypeAlias = tuple[int, str, str, str, str]

def change_case(word: str, capital: bool = False, dotless_i: bool = False) -> str: ...
def rule_for(base: int, word: str, result: str) -> _Rule: ...
def table_of(rules: Iterable[_Rule]) -> bytes: ...
def rules_in(table: bytes | memoryview) -> list[_Rule]: ...

@final
class EditRules:
    def __init__(self, table: bytes | memoryview, dotless_i: bool = False) -> None: ...
