from treeconv.parsers.passes.description import PassSpec

class RelationLabellerSpec(PassSpec, frozen=True):
    labels: tuple[str, ...]
    keeps_coarse: bool
    seen: tuple[tuple[int, ...], ...] = ()
