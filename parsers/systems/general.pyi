from treeconv.parsers.systems.base import System
from treeconv.parsers.systems.controls import Controls

class General(System):
    def __init__(self, single_root: bool, controls: Controls) -> None: ...

class ArcHybrid(General): ...
