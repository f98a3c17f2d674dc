from treeconv.parsers.labeller import Labeller, Lowering
from treeconv.parsers.lexicon import Lexicon
from treeconv.parsers.network import Network
from treeconv.parsers.search import Search
from treeconv.parsers.tag_sets import TagSets
from treeconv.parsers.tagger import Tagger
from treeconv.parsers.workspace import Workspace
from treeconv.trees.dependencies import DependencyTree

LONGEST: int

class Pipeline:
    work: Workspace
    search: Search
    tags: TagSets
    words_tagged: int
    sentences_cut: int
    def __init__(
        self,
        lexicon: Lexicon,
        tagger: Tagger | None,
        network: Network | None,
        search: Search,
        lowering: Lowering | None,
        labeller: Labeller,
        enhancer: Labeller | None,
        spare_labels: tuple[int, int],
        joins_pieces: bool,
    ) -> None: ...
    def parse(self, sentences: list[DependencyTree]) -> None: ...
