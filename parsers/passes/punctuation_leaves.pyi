from treeconv.parsers.passes.description import PassSpec

class PunctuationLeavesSpec(PassSpec, frozen=True):
    marks: tuple[str, ...]
