from collections.abc import Sequence

from treeconv.parsers.classifier import Classifier, Stage

class Labeller(Stage):
    def __init__(self, classifiers: dict[str, Classifier], names: Sequence[str]) -> None: ...

class RelationLabeller(Labeller):
    def __init__(
        self, classifiers: dict[str, Classifier], names: Sequence[str], trusting: bool
    ) -> None: ...

class Lowering(Stage):
    def __init__(self, classifiers: dict[str, Classifier], marks: Sequence[int]) -> None: ...

class Enhancer(Labeller):
    def __init__(
        self, classifiers: dict[str, Classifier], names: Sequence[str], kinds: tuple[str, ...]
    ) -> None: ...
