from collections.abc import Iterable, Iterator

from treeconv.notes import Notes
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

LAYOUT_KEYS: frozenset[str]
SURROUNDING_KEYS: frozenset[str]
LAYOUT_FIELDS: tuple[bytes, ...]

def fitted(tree: Tree, target: str, notes: Notes) -> Tree: ...
def without_surroundings(sentences: Iterable[Sentence], notes: Notes) -> Iterator[Sentence]: ...
