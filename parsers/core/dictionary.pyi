from typing import final

def build_dictionary_table(numbers: dict[int, int]) -> bytes: ...

@final
class Dictionary:
    def __init__(self, table: bytes | memoryview) -> None: ...
