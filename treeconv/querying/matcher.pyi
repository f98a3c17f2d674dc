from collections.abc import Sequence
from typing import final

from treeconv.heads.finder import HeadRules
from treeconv.querying.goals import Goal, Pattern
from treeconv.trees.sentence import Sentence

@final
class Matcher:
    def __init__(
        self, pattern: Pattern, finds_all: bool = False, tests: Sequence[Goal] = ()
    ) -> None: ...
    def unpassed_tests(self) -> list[Goal]: ...
    def first(
        self, sentence: Sentence, rules: HeadRules | None
    ) -> tuple[list[tuple[int, bool] | None], list[str | None]] | None: ...
    def count(self, sentence: Sentence, rules: HeadRules | None) -> int: ...
    def matches(
        self, sentence: Sentence, rules: HeadRules | None
    ) -> list[list[tuple[int, bool] | None]]: ...
