from treeconv.parsers.passes.description import PassSpec

class DepsLabellerSpec(PassSpec, frozen=True):
    labels: tuple[str, ...]
