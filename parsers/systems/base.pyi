class System:
    kinds: tuple[str, ...]
    optional: tuple[str, ...]
    dynamic: bool
    single_root: bool
    def __init__(self, single_root: bool) -> None: ...
