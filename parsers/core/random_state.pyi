from typing import final

@final
class RandomState:
    def __init__(self, seed: int = 0) -> None: ...
