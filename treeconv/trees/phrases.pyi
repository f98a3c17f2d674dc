from collections.abc import Iterable, Iterator, Sequence
from typing import final

from treeconv.notes import Notes
from treeconv.trees.coindexing import DroppedIndex
from treeconv.trees.nodes import Node
from treeconv.trees.sentence import Sentence

@final
class Tree(Sentence):
    """A phrase-structure tree. `root` is the wrapper above the top phrases.

    `Tree(text)` reads one from a string. `Tree(label, *children)` puts a label above copies of
    trees, nodes or strings in brackets, and `Tree(tag, word)` makes a leaf. Lists such as `words`
    and `nodes` are copies: changing one does not change the tree.

    Example:
        >>> tree = treeconv.Tree("(S (NP (NNS Dogs)) (VP (VBP bark)))")
        >>> tree.words, tree.root.children[0].category
        (['Dogs', 'bark'], 'S')
    """

    _is_edited: bool
    _dropped_indices: dict[Node, list[DroppedIndex]] | None
    def __init__(
        self, text: str | None = None, *children: str | Node | Tree | Sequence[str | Node | Tree]
    ) -> None: ...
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
    @staticmethod
    def from_spans(
        words: Iterable[str], tags: Iterable[str], phrases: Iterable[tuple[str, Iterable[int]]]
    ) -> Tree:
        """Return the tree of these words and tags, and of phrases given as (label, positions).

        The positions of a phrase's words count from 0, and may have gaps. Of two phrases over the
        same words, the earlier is the higher. TreeconvError is raised if two phrases cross.
        """
    def reorder(self, order: Iterable[Node | int]) -> None:
        """Put the leaves in a new order, which lists all `leaves` or their positions.

        Each keeps its parent, so phrases may get or lose gaps.
        """
    def split(self, position: int, *, notes: Notes | None = None) -> tuple[Tree, Tree]:
        """Return two new trees, of which the second begins with the word at this position.

        A phrase with words on both sides is in both. The second tree's id ends in "-2". `notes`
        receives the counts of the indices and secondary edges that linked the two.
        """
    def join(self, other: Tree, *, notes: Notes | None = None) -> Tree:
        """Return a new tree with this one's id, and with the top nodes of both beneath its root.

        `notes` receives the counts of renumbered indices, and of dropped ids and comments.
        """
    def _check_room_for(self, words: int) -> None: ...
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
    def _set_word(self, at: int, word: str) -> None: ...
    def _add_secondary(
        self, child: int, parent: int, function: str, extra: dict[str, str], rank: int
    ) -> None: ...
    def _finish(self, leaves: list[int]) -> None: ...
    def _secondary_edges(self) -> list[tuple[Node, Node, str, dict[str, str], int]]: ...
    def _contents(self) -> list[tuple[object, ...]]: ...
