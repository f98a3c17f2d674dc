from typing import final

from treeconv.parsers.search.guide import Guide

@final
class RivalSearch:
    def __init__(self, guide: Guide, local: bool, margin: float) -> None: ...
