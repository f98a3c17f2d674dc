class Workspace:
    transitions: int
    cancelled: bool
    def __init__(self, seed: int = 0) -> None: ...
