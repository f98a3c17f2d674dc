from msgspec import UnsetType

from treeconv.parsers.passes.description import PassSpec

class TaggerSpec(PassSpec, frozen=True):
    completes: bool = False
    has_stems: bool | UnsetType = ...
    added_classes: int | UnsetType = ...
