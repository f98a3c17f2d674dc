from treeconv.parsers.guide import Guide
from treeconv.parsers.search import Search

class Beam(Search):
    def __init__(self, guide: Guide, width: int, local: bool = False) -> None: ...
