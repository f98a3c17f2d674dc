from collections.abc import Iterator
from typing import Literal, final

from treeconv.encoding.rule_sets import Heads
from treeconv.notes import Notes
from treeconv.trees.phrases import Tree

@final
class Node:
    """One phrase, word or empty element. Absent values are "". It stays valid through edits.

    `tree` is the tree that it belongs to. `label`, `category`, `function`, `index`, `word`,
    `lemma`, `morph` and `parent` can be assigned. Lists such as `children` are copies: changing one
    does not change the tree.

    Example:
        >>> (phrase,) = treeconv.Tree("(NP-SBJ (DT the) (NN dog))").root.children
        >>> phrase.function = "OBJ"
        >>> phrase.label, phrase.head.word
        ('NP-OBJ', 'dog')
    """

    @property
    def category(self) -> str:
        """A phrase's category, or a word's tag."""
    @category.setter
    def category(self, value: str) -> None: ...
    @property
    def function(self) -> str:
        """The grammatical function or edge label, such as "SBJ" or "HD"."""
    @function.setter
    def function(self, value: str) -> None: ...
    @property
    def index(self) -> str:
        """Co-index and gap index as the label has them, such as "-1=2"."""
    @index.setter
    def index(self, value: str) -> None: ...
    @property
    def label(self) -> str:
        """Category, function and index together, such as "NP-SBJ-1"."""
    @label.setter
    def label(self, value: str) -> None: ...
    @property
    def word(self) -> str:
        """The word of a leaf. A phrase has ""."""
    @word.setter
    def word(self, value: str) -> None: ...
    @property
    def lemma(self) -> str:
        """The lemma, where the treebank has one."""
    @lemma.setter
    def lemma(self, value: str) -> None: ...
    @property
    def morph(self) -> str:
        """The morphological features, as the treebank writes them."""
    @morph.setter
    def morph(self, value: str) -> None: ...
    @property
    def tree(self) -> Tree: ...
    @property
    def is_removed(self) -> bool:
        """Whether an edit has removed the node from its tree."""
    @property
    def kind(self) -> Literal["phrase", "word", "empty"]:
        """One of "phrase", "word" and "empty"."""
    @property
    def id(self) -> str:
        """The node's id in an export or XML file."""
    @property
    def parent(self) -> Node | None:
        """The parent node, or None for the root. Assigning one is the same as `reattach`."""
    @parent.setter
    def parent(self, parent: Node) -> None: ...
    @property
    def children(self) -> list[Node]:
        """The child nodes, in the order of their first leaves."""
    @property
    def ancestors(self) -> list[Node]:
        """The nodes above this one, from its parent up to the root."""
    @property
    def positions(self) -> list[int]:
        """The positions in `Tree.leaves` of the leaves beneath this node, empty
        elements included.
        """
    @property
    def word_positions(self) -> list[int]:
        """The positions in `Tree.words` of the words beneath this node."""
    @property
    def words(self) -> list[str]:
        """The overt words beneath it, in order."""
    @property
    def text(self) -> str:
        """Its words, with spaces between them."""
    @property
    def is_continuous(self) -> bool:
        """Whether the leaves beneath this node have no gap between them."""
    @property
    def confidence(self) -> float | None:
        """The probability that it is right, if it was parsed with `arc_confidence`; else None."""
    @property
    def secondary(self) -> list[tuple[str, Node]]:
        """A pair (function, parent) for each secondary edge that leads up from this node."""
    @property
    def head(self) -> Node | None:
        """The word that heads it by its treebank's head rules; None if it has no overt word."""
    @property
    def head_child(self) -> Node | None:
        """The child that holds its head; None for a leaf, or if it has no overt word."""
    def head_by(self, heads: Heads) -> Node | None:
        """Return the head word under other head rules, or None if the node has no overt word.

        `heads` is the name of a built-in set, "induced", or the path of a rule file.
        """
    def walk(self) -> Iterator[Node]:
        """Yield this node and all beneath it, each before its children.

        The loop may edit the tree.
        """
    def subtree(self) -> Tree:
        """Return a new Tree of this node and all beneath it."""
    def delete(self, *, notes: Notes | None = None) -> None:
        """Remove this node with all beneath it, and the phrases that held nothing else.

        `notes` receives the counts of indices and secondary edges that went with it. Deleting a
        tree's last leaves raises SentenceError.
        """
    def splice_out(self, *, notes: Notes | None = None) -> None:
        """Remove this phrase, and give its children to its parent.

        `notes` receives the counts of indices and secondary edges that went with it. A leaf or the
        root raises SentenceError.
        """
    def reattach(self, parent: Node) -> None:
        """Make the phrase `parent` this node's parent.

        Words keep their order, so phrases may get or lose gaps. SentenceError is raised if the node
        would go beneath itself, or leave a phrase without children.
        """
    def insert(self, index: int, new: str | Node | Tree, *, notes: Notes | None = None) -> Node:
        """Make a copy of `new` this phrase's child at `index`, and return it.

        `new` is a string in brackets, or a Node or Tree from anywhere. The index counts as in
        `list.insert`. `notes` receives the counts of indices that had to change.
        """
    def insert_before(self, new: str | Node | Tree, *, notes: Notes | None = None) -> Node:
        """Make a copy of `new` the sister before this node, and return it. See `insert`."""
    def insert_after(self, new: str | Node | Tree, *, notes: Notes | None = None) -> Node:
        """Make a copy of `new` the sister after this node, and return it. See `insert`."""
    def replace(self, new: str | Node | Tree, *, notes: Notes | None = None) -> Node:
        """Put a copy of `new` in the place of this node and all beneath it, and return it.

        In export and XML, a new node without a function takes over this node's.
        """
    def move_to(self, parent: Node, index: int | None = None) -> None:
        """Make this node the child of `parent` at `index`, or the last one. Its words move too.

        SentenceError is raised if the node would go beneath itself, or leave a phrase without
        children.
        """
    def move_before(self, sister: Node) -> None:
        """Make this node the sister before another node. See `move_to`."""
    def move_after(self, sister: Node) -> None:
        """Make this node the sister after another node. See `move_to`."""
    def split(self, *words: str) -> list[Node]:
        """Split this word into sisters with these `words`, and return them.

        This node becomes the first. The others get its tag and function.
        """
    def join(self, following: Node, word: str | None = None, *, notes: Notes | None = None) -> None:
        """Join the next word to this one, which keeps its place and its tag.

        The new `word` is by default the two without a space. The other is removed as by `delete`.
        """
    def coindex(self, *others: Node, notes: Notes | None = None) -> int:
        """Give other nodes this node's index, or a new one if it has none. Return the number.

        An empty element gets it on its word, as in `*T*-1`, and any other node on its label.
        """
    def add_secondary(self, function: str, parent: Node) -> None:
        """Add a secondary edge with this `function` from this node up to `parent`."""
    def remove_secondary(self, function: str, parent: Node) -> None:
        """Remove one of the edges in `secondary`. SentenceError is raised if there is none."""
    @property
    def _extra(self) -> dict[str, str]: ...
    @property
    def _rank(self) -> int: ...
    @property
    def _entry(self) -> int: ...
    @property
    def _parent_entry(self) -> int: ...
    @property
    def _is_bare_trace(self) -> bool: ...
    @property
    def _is_metadata(self) -> bool: ...
    @property
    def _has_joined_lemma(self) -> bool: ...
    def _stored(self, name: str) -> str: ...

def node_view(tree: Tree, at: int) -> Node: ...
