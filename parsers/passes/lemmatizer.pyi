from treeconv.parsers.passes.description import PassSpec

class LemmatizerSpec(PassSpec, frozen=True):
    classes: int
    bonus: float = 5
