from treeconv.parsers.passes.description import PassSpec

class RootAttacherSpec(PassSpec, frozen=True):
    root_label: int
    other_label: int
