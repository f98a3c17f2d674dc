from treeconv.parsers.features.lexicon import Lexicon

class TagSets:
    given: int
    unknown: int
    ignored: int
    def __init__(self, lexicon: Lexicon) -> None: ...
