from treeconv.parsers.systems.description import SystemSpec, Traits

class System:
    traits: Traits
    kinds: tuple[str, ...]
    optional: tuple[str, ...]
    dynamic: bool
    single_root: bool
    learning: bool
    def __init__(self, spec: SystemSpec) -> None: ...
    def learnt(self) -> tuple[int, ...]: ...
