from collections.abc import Sequence

from treeconv.heads.finder import HeadRules

class OvertTreeBuilder:
    def __init__(self, rules: HeadRules, roles: Sequence[str]) -> None: ...
