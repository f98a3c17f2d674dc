from collections.abc import Sequence

from treeconv.parsers.passes.description import PassSpec

class Pass:
    spec: PassSpec
    attributes: int
    answers: Sequence[Sequence[int]]
