from treeconv.parsers.systems.base import System

class Covington(System):
    def __init__(self, single_root: bool, projective: bool = False) -> None: ...
