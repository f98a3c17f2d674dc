from typing import final

@final
class Decisions:
    margins: list[float]
    log_probability: float
    def __init__(self, overruled: int = -1) -> None: ...
