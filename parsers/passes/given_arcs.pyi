from typing import final

from treeconv.parsers.passes.base import Pass

@final
class GivenHeads(Pass):
    def __init__(self, single_root: bool, root_label: int) -> None: ...

@final
class GivenLabels(Pass):
    def __init__(self) -> None: ...
