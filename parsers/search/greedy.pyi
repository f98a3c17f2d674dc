from treeconv.parsers.search.guide import Guide

class Search:
    guide: Guide
    width: int
    def __init__(self, guide: Guide, width: int = 1) -> None: ...
