from collections.abc import Iterable, Iterator
from typing import final

from treeconv.trees.coindexing import DroppedIndex
from treeconv.trees.nodes import Node
from treeconv.trees.sentence import Sentence

@final
class Tree(Sentence):
    """A phrase-structure tree. `root` is the wrapper above the top phrases.

    Lists such as `words` and `nodes` are copies: changing one does not change the tree.

    Example:
        >>> tree = treeconv.Tree("(S (NP (NNS Dogs)) (VP (VBP bark)))")
        >>> tree.words, tree.root.children[0].category
        (['Dogs', 'bark'], 'S')
    """

    _is_edited: bool
    _dropped_indices: dict[Node, list[DroppedIndex]] | None
    def __init__(self, text: str | None = None) -> None: ...
    @staticmethod
    def fromstring(text: str, *, format: str | None = None) -> Tree:
        """Return the one tree in `text`, which may be brackets or any other phrase-structure
        format.

        `format` names the format, which is otherwise detected. InputError is raised unless the text
        holds exactly one tree.
        """
    def copy(self) -> Tree:
        """Return an equal tree, which can be edited apart from this one."""
    def walk(self) -> Iterator[Node]:
        """Yield every node before its children, the root first. The loop may edit the tree."""
    def insert_phrase(self, label: str, children: Node | Iterable[Node]) -> Node:
        """Put a new phrase with this `label` above `children`, and return it.

        The children are one or more sisters, which need not be neighbours. SentenceError is raised
        if they have different parents.
        """
    @property
    def root(self) -> Node:
        """The wrapper node above the top phrases."""
    @property
    def leaves(self) -> list[Node]:
        """Words, empty elements and childless phrases, left to right."""
    @property
    def nodes(self) -> list[Node]:
        """Every node, children before their parents, the root last."""
    @property
    def is_continuous(self) -> bool:
        """Whether no phrase has a gap."""
    def _add(self, parent: int, word: str | None = None) -> int: ...
    def _set(
        self,
        at: int,
        category: str | None = None,
        function: str | None = None,
        lemma: str | None = None,
        morph: str | None = None,
        id: str | None = None,
        extra: dict[str, str] | None = None,
        rank: int = 0,
    ) -> None: ...
    def _add_secondary(
        self, child: int, parent: int, function: str, extra: dict[str, str], rank: int
    ) -> None: ...
    def _finish(self, leaves: list[int]) -> None: ...
    def _secondary_edges(self) -> list[tuple[Node, Node, str, dict[str, str], int]]: ...
    def _contents(self) -> list[tuple[object, ...]]: ...
