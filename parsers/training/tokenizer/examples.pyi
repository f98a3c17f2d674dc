from collections import Counter
from collections.abc import Iterator
from typing import final

from treeconv.parsers.core.dictionary import Dictionary
from treeconv.parsers.core.random_state import RandomState
from treeconv.parsers.passes.tokenizer.boundaries import Boundaries
from treeconv.parsers.passes.tokenizer.pieces import Scanner
from treeconv.parsers.passes.tokenizer.splitter import Splitter

@final
class TokenizerExample:
    keys: list[int]
    cases: list[int]
    others: list[int]
    splits: list[int]
    fold: int
    ends_paragraph: bool
    ends_with_stop: bool
    may_lack_space: bool
    def __init__(self, scanner: Scanner, text: str, starts: set[int]) -> None: ...

def dictionary(
    tagged: Counter[tuple[int, int]],
    cases: Counter[tuple[int, int]],
    others: Counter[int],
    known: dict[int, int],
) -> bytes: ...
def periods_in(
    boundaries: Boundaries,
    tokenizer_examples: list[TokenizerExample],
    dictionaries: list[Dictionary],
) -> Iterator[tuple[int, bool, bool]]: ...
def learn_from(
    boundaries: Boundaries,
    splitter: Splitter | None,
    tokenizer_examples: list[TokenizerExample],
    successors: list[TokenizerExample],
    dictionaries: list[Dictionary],
    random_state: RandomState,
) -> None: ...
