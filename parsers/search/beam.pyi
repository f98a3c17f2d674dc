from treeconv.parsers.search.greedy import Search
from treeconv.parsers.search.guide import Guide

class Beam(Search):
    def __init__(
        self,
        guide: Guide,
        width: int,
        local: bool = False,
        reach: float | None = None,
        own_tags: tuple[int, float] | None = None,
    ) -> None: ...
