class Dialect:
    name: str
    writes: bool
    suits_discbracket: bool
    def __init__(self, head: bytes) -> None: ...
