from treeconv.parsers.passes.description import PassSpec

class JointLabellerSpec(PassSpec, frozen=True):
    labels: tuple[str, ...]
    seen: tuple[tuple[int, ...], ...] = ()
