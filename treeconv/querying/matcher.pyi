from typing import final

from treeconv.heads.finder import HeadRules
from treeconv.querying.goals import Pattern
from treeconv.trees.sentence import Sentence

@final
class Matcher:
    def __init__(self, pattern: Pattern) -> None: ...
    def count(self, sentence: Sentence, rules: HeadRules | None) -> int: ...
    def matches(
        self, sentence: Sentence, rules: HeadRules | None
    ) -> list[list[tuple[int, bool] | None]]: ...
