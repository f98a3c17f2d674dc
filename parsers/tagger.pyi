from treeconv.parsers.classifier import Classifier, Stage
from treeconv.parsers.lexicon import Example, Lexicon
from treeconv.parsers.workspace import Workspace

class Tagger(Stage):
    def __init__(self, classifiers: dict[str, Classifier], lexicon: Lexicon) -> None: ...
    def guess(self, examples: list[Example], work: Workspace) -> None: ...
