from treeconv.parsers.passes.description import PassSpec

class RooterSpec(PassSpec, frozen=True):
    root_label: int
    other_label: int
