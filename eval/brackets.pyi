from collections import Counter
from typing import NamedTuple

from treeconv.eval.bracket_alignment import Joined
from treeconv.eval.conventions import Conventions
from treeconv.eval.pruned_trees import PrunedTree
from treeconv.trees.phrases import Tree

class BracketCounts(NamedTuple):
    correct: int
    gold: int
    predicted: int
    sentences: int
    exact: int
    unlabelled: int
    with_function: int
    disc_correct: int
    disc_gold: int
    disc_predicted: int
    crossing: int
    no_crossing: int
    words: int
    tags: int
    distinct_gold: int
    distinct_predicted: int
    length: int

class BracketScorer:
    confusions: Counter[tuple[str, str]]
    unfinished: int
    undecided: int
    def __init__(self, conventions: Conventions) -> None: ...
    def add(self, gold: Tree, predicted: Tree | None) -> BracketCounts: ...
    def add_joined(self, sentences: list[Tree], joined: Joined) -> list[BracketCounts]: ...
    def pruned(self, tree: Tree) -> PrunedTree: ...
    def kept_words(self) -> list[int]: ...
    def unmatched(self) -> tuple[set[int], set[int]]: ...
    def predicted_matches(self) -> dict[int, bool]: ...
    def breakdowns(self) -> list[dict[str, tuple[int, int, int]]]: ...
