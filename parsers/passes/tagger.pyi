from treeconv.parsers.passes.description import PassSpec

class TaggerSpec(PassSpec, frozen=True):
    completes: bool = False
