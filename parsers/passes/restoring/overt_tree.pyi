from collections.abc import Sequence
from typing import final

from treeconv.heads.finder import HeadRules

@final
class OvertTreeBuilder:
    def __init__(self, rules: HeadRules, roles: Sequence[str]) -> None: ...
