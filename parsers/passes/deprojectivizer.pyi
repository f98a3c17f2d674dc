from treeconv.parsers.passes.description import PassSpec

class DeprojectivizerSpec(PassSpec, frozen=True):
    tags: tuple[int, ...]
