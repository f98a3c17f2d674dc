from typing import final

from treeconv.heads.finder import HeadRules
from treeconv.parsers.passes.restoring.description import Inventory
from treeconv.parsers.passes.restoring.overt_tree import OvertTreeBuilder

@final
class Walk:
    tree_builder: OvertTreeBuilder
    def __init__(self, inventory: Inventory, rules: HeadRules) -> None: ...
