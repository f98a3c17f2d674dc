from typing import final

from treeconv.parsers.features.lexicon import Lexicon
from treeconv.parsers.passes.base import Pass

@final
class UdRepair(Pass):
    def __init__(self, labeller: Pass, passes: list[Pass], lexicon: Lexicon) -> None: ...
