from collections.abc import Iterable
from typing import TypeVar

_T = TypeVar("_T")

def guarded(items: Iterable[_T], instead: str) -> list[_T]: ...
