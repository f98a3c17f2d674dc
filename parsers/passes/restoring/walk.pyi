from treeconv.heads.finder import HeadRules
from treeconv.parsers.passes.restoring.description import Inventory
from treeconv.parsers.passes.restoring.outline import Outliner

class Walk:
    outliner: Outliner
    def __init__(self, inventory: Inventory, rules: HeadRules) -> None: ...
