from collections.abc import Iterable, Sequence
from typing import final

from treeconv.parsers.scorers.base import Scorer

@final
class Choices:
    classes: int
    columns: int
    def __init__(
        self,
        classes: int,
        entries: Iterable[tuple[int, Sequence[int]]],
        parts: Sequence[Sequence[int]] = (),
    ) -> None: ...

class Classifier:
    scorer: Scorer | None
    classes: int
    def __init__(self, choices: Choices, scorer: Scorer | None) -> None: ...
