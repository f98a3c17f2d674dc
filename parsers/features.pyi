class Features:
    text: str
    count: int
    columns: int
    def __init__(self, text: str) -> None: ...
