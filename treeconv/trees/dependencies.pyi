from collections.abc import Iterable, Iterator, Sequence
from typing import final

from treeconv.errors import SentenceError
from treeconv.notes import Notes
from treeconv.trees.sentence import Sentence
from treeconv.trees.spacing import Spacing
from treeconv.trees.words import Word

@final
class DependencyTree(Sentence):
    """A dependency tree: words with heads and labels, and all other columns of CoNLL-U.

    `DependencyTree(words, tags, heads, labels)` makes one from lists, of which only the first is
    needed. `heads`, `labels` and `comments` can be assigned. They are copies, as all such lists
    are: changing an item does not change the sentence.

    Example:
        >>> sentence = treeconv.DependencyTree(["Dogs", "bark"], heads=[2, 0])
        >>> sentence.root.form
        'bark'
    """

    _pending_text: Spacing | None
    def __init__(
        self,
        words: Iterable[str] = (),
        tags: Sequence[str | None] | None = None,
        heads: Sequence[int | None] | None = None,
        labels: Sequence[str | None] | None = None,
    ) -> None: ...
    @staticmethod
    def fromstring(text: str, *, format: str | None = None) -> DependencyTree:
        """Return the one sentence in `text`, which is in a CoNLL format. Spaces may stand for tabs.

        `format` names the format, which is otherwise detected. InputError is raised unless the text
        holds exactly one sentence.
        """
    def copy(self) -> DependencyTree:
        """Return an equal tree, which can be edited apart from this one."""
    def walk(self) -> Iterator[Word]:
        """Yield every word before its dependents. The loop may edit the sentence."""
    @property
    def heads(self) -> list[int | None]:
        """The head of each word: a word's ID, 0 for the root, or None if it is unknown."""
    @heads.setter
    def heads(self, heads: Iterable[int | None]) -> None: ...
    @property
    def labels(self) -> list[str]:
        """The dependency relation (DEPREL) of each word."""
    @labels.setter
    def labels(self, labels: Iterable[str]) -> None: ...
    @property
    def comments(self) -> list[str]:
        """The comment lines above the sentence, each with its `#`."""
    @comments.setter
    def comments(self, comments: Iterable[str]) -> None: ...
    @property
    def nodes(self) -> list[Word]:
        """The words, as objects that can be read and changed."""
    @property
    def root(self) -> Word | None:
        """The first word whose head is 0, or None."""
    @property
    def multiword_tokens(self) -> list[tuple[str, list[Word]]]:
        """A pair (form, words) for each multiword token."""
    def add_multiword_token(self, form: str, words: Iterable[Word]) -> None:
        """Make two or more neighbouring `words` one token, which `# text` spells as `form`."""
    def remove_multiword_token(self, word: Word) -> None:
        """Make each word of the multiword token that holds `word` a token of its own."""
    def insert_empty_node(
        self, after: Word | None, form: str, head: Word | str | None, label: str
    ) -> str:
        """Add an empty node to the enhanced graph, and return its ID, such as "3.1".

        It follows the word `after`, or begins the sentence if that is None. `head` and `label` give
        its enhanced arc, as in `Word.add_secondary`.
        """
    def remove_empty_node(self, id: str, *, notes: Notes | None = None) -> None:
        """Remove the empty node with this ID. `notes` receives the counts of what went with it."""
    def reorder(self, order: Iterable[Word | int]) -> None:
        """Put the words in a new order, which lists all `nodes` or their positions from 0.

        All arcs stay. SentenceError is raised if a multiword token or a mention would be torn.
        """
    def split(
        self, position: int, *, notes: Notes | None = None
    ) -> tuple[DependencyTree, DependencyTree]:
        """Return two new sentences, of which the second begins with the word at this position.

        The highest word of each becomes its root, and the head of the words whose heads are in the
        other one. The second sentence's id ends in "-2". `notes` receives the counts of such arcs.
        """
    def join(
        self, other: DependencyTree, label: str = "parataxis", *, notes: Notes | None = None
    ) -> DependencyTree:
        """Return a new sentence with this one's id and comments, and the words of both.

        The other's root depends on this one's with `label`. `notes` counts the dropped comments.
        """
    @property
    def _serials(self) -> list[int] | None: ...
    @property
    def _numbers_by_serial(self) -> dict[int, int] | None: ...
    def _renew_text(self) -> None: ...
    def _cell(self, number: int, column: str) -> str: ...
    def _set_cell(self, number: int, column: str, value: str) -> None: ...
    def _lines(self, word: int) -> str: ...
    def _set_lines(self, word: int, lines: str) -> None: ...
    def _head(self, number: int) -> int: ...
    def _set_head(self, number: int, head: int) -> None: ...
    def _dependents(self, head: int) -> list[int]: ...
    def _keep_words(self, numbers: list[int]) -> None: ...
    @property
    def rows(self) -> list[tuple[str, ...]]:
        """The ten CoNLL-U columns of each word."""
    def _with_arcs(self, heads: list[int], labels: list[str]) -> DependencyTree: ...
    def _with_comment(self, line: str) -> DependencyTree: ...
    def _word_lines(self) -> list[int]: ...
    def _faults(self, allows_unknown: bool = False) -> list[SentenceError]: ...
    def _nonprojective_arcs(self) -> int: ...
