from typing import final

from treeconv.formats.brackets.blocks import BlockReader

@final
class BracketReader(BlockReader): ...
