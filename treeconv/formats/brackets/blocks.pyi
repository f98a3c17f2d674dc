from treeconv.errors import SentenceError
from treeconv.formats.common.base import Reader
from treeconv.trees.phrases import Tree

class BlockReader(Reader):
    blank_lines: bool
    numbered: bool
    column: int
    def following_line(self) -> bytes | None: ...
    def attempt(self, block: bytes, line: int) -> list[Tree]: ...
    def give_up(self, cause: str, line: int, name: str | None) -> SentenceError: ...
