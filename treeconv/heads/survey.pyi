from collections import Counter

from treeconv.heads.finder import HeadRules
from treeconv.trees.phrases import Tree

HEAD_FUNCTIONS: tuple[str, ...]

def inventory(trees: list[Tree]) -> tuple[Counter[str], Counter[str]]: ...
def trial(rules: HeadRules, trees: list[Tree]) -> tuple[int, int, int, int]: ...
def productions(trees: list[Tree]) -> dict[str, Counter[tuple[tuple[str, str, bool], ...]]]: ...
