from treeconv.parsers.classifier import Stage
from treeconv.parsers.guide import Guide
from treeconv.parsers.lexicon import Lexicon
from treeconv.parsers.network import Network
from treeconv.parsers.teachers import Teacher
from treeconv.parsers.workspace import Workspace

class NetworkTeacher(Teacher):
    def __init__(
        self,
        guide: Guide,
        lexicon: Lexicon,
        work: Workspace,
        network: Network,
        labeller: Stage,
        rate: float,
        sentences: int,
        batch: int,
    ) -> None: ...
