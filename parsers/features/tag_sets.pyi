from typing import final

from treeconv.parsers.features.lexicon import Lexicon

@final
class TagSets:
    given: int
    unknown: int
    ignored: int
    def __init__(self, lexicon: Lexicon) -> None: ...
