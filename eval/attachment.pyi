from collections import Counter
from typing import NamedTuple

from treeconv.trees.dependencies import DependencyTree

class AttachmentCounts(NamedTuple):
    correct: int
    words: int
    heads: int
    labels: int
    sentences: int
    exact_heads: int
    exact: int
    roots: int
    correct_roots: int
    crossing: int
    correct_crossing: int
    tags: int
    arcs: int
    gold_labels: int
    all_words: int
    length: int

def same_words(gold: DependencyTree, predicted: DependencyTree) -> bool: ...

class AttachmentScorer:
    correct_fields: list[int]
    def __init__(
        self, punctuation: bool = True, sublabels: bool = False, by_characters: bool = False
    ) -> None: ...
    def add(self, gold: DependencyTree, predicted: DependencyTree | None) -> AttachmentCounts: ...
    def unmatched(self) -> tuple[set[int], set[int]]: ...
    @property
    def confusions(self) -> Counter[tuple[str, str]]: ...
    def breakdowns(self) -> list[dict[str, tuple[int, int, int]]]: ...
