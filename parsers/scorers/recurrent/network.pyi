from typing import final

from treeconv.parsers.scorers.description import NetworkSpec

@final
class Network:
    spec: NetworkSpec
    attributes: int
    def __init__(self, spec: NetworkSpec, table: bytes | memoryview | None = None) -> None: ...
    def to_bytes(self) -> bytes: ...
    def load(self, table: bytes | memoryview) -> None: ...
