from treeconv.parsers.passes.description import PassSpec

class PhraseLabellerSpec(PassSpec, frozen=True):
    categories: tuple[str, ...]
    functions: tuple[str, ...]
    beam: int
