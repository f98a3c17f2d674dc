from typing import final

from treeconv.trees.sentence import Sentence

KINDS: tuple[str, ...]

@final
class LabelCounts:
    def add(self, sentence: Sentence) -> None: ...
    def of_kind(self, kind: str) -> dict[str, int]: ...
