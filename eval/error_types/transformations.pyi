from typing import NamedTuple

from treeconv.eval.pruned_trees import PrunedTree

class Transformation(NamedTuple):
    operation: str
    brackets: int
    label: str
    nodes: list[str]
    covers_one_word: bool
    parent: str
    new_parent: str
    neighbours: list[str]
    gold_entries: list[int]
    predicted_entries: list[int]

def transformations(
    gold: PrunedTree, predicted: PrunedTree, is_labelled: bool
) -> list[Transformation]: ...
