from typing import final

from treeconv.parsers.search.greedy import Search
from treeconv.parsers.search.guide import Guide

@final
class Beam(Search):
    def __init__(
        self,
        guide: Guide,
        width: int,
        local: bool = False,
        beam_margin: float | None = None,
        with_predicted_tags: tuple[int, float] | None = None,
        recombines: bool = False,
    ) -> None: ...
