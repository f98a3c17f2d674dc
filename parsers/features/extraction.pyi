from typing import final

@final
class Features:
    text: str
    count: int
    attributes: int
    def __init__(self, text: str) -> None: ...
