from msgspec import UnsetType

from treeconv.parsers.passes.description import PassSpec

class LemmatizerSpec(PassSpec, frozen=True):
    classes: int
    bonus: float = 5
    ending_weight: float | UnsetType = ...
    edited_marks: str | UnsetType = ...
