from collections.abc import Sequence

from treeconv.encoding.heads import HeadRules

class Outliner:
    def __init__(self, rules: HeadRules, roles: Sequence[str]) -> None: ...
