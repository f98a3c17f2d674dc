from treeconv.parsers.guide import Guide
from treeconv.parsers.lexicon import Example, Lexicon
from treeconv.parsers.search import Selectional
from treeconv.parsers.weights import Learner
from treeconv.parsers.workspace import Workspace

class Teacher:
    def __init__(self, guide: Guide, lexicon: Lexicon, work: Workspace) -> None: ...
    def derive(self, example: Example, counts: dict[tuple[int, int], int]) -> bool: ...
    def instances(self, examples: list[Example]) -> tuple[bytes, list[int]]: ...
    def train(self, examples: list[Example], noise: float, dropout: float) -> None: ...

class LocalTeacher(Teacher):
    exploration: float
    def __init__(
        self, guide: Guide, lexicon: Lexicon, work: Workspace, learner: Learner
    ) -> None: ...

class BootstrapTeacher(LocalTeacher):
    def follow(self, earlier: Selectional, examples: list[Example]) -> None: ...

class GlobalTeacher(Teacher):
    def __init__(
        self,
        guide: Guide,
        lexicon: Lexicon,
        work: Workspace,
        learner: Learner,
        width: int,
        early: bool,
    ) -> None: ...
