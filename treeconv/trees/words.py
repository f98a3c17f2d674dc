"""A word of a dependency tree, as users see it."""

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Self, final, overload

from treeconv.errors import TreeconvError, UsageError
from treeconv.notes import Notes, noting
from treeconv.trees import word_editing, word_removal
from treeconv.trees.confidences import confidence_of
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.edit_lock import locked


class _Column:
    """A column of CoNLL-U, whose `_` is "" here."""

    def __init__(self, name: str, description: str) -> None:
        self.name, self.__doc__ = name, description

    @overload
    def __get__(self, word: None, _: type) -> Self: ...
    @overload
    def __get__(self, word: "Word", _: type) -> str: ...
    def __get__(self, word: "Word | None", _: type) -> Self | str:
        if word is None:
            return self
        value = word.tree._cell(word.number, self.name)
        is_text = self.name == "form" or (self.name == "lemma" and word.form == "_")
        return value if value != "_" or is_text else ""

    @locked
    def __set__(self, word: "Word", value: str) -> None:
        word_editing.assign(word.tree, word.number, self.name, value)


class Features(MutableMapping[str, str]):
    """A word's FEATS. A change goes into the word. An item without `=` has the value ""."""

    def __init__(self, word: "Word") -> None:
        self._word = word

    def _items(self) -> dict[str, str]:
        return dict(item.partition("=")[::2] for item in self._word.feats.split("|") if item)

    def __getitem__(self, name: str) -> str:
        return self._items()[name]

    def __setitem__(self, name: str, value: str) -> None:
        self._word.features = self._items() | {name: value}

    def __delitem__(self, name: str) -> None:
        items = self._items()
        del items[name]
        self._word.features = items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items())

    def __len__(self) -> int:
        return len(self._items())

    def __repr__(self) -> str:
        return repr(self._items())


@final
class Word:
    """One word of a DependencyTree. Absent values are "". It stays valid through edits.

    The columns, `features` and `head` can be assigned. Lists such as `children` are copies:
    changing one does not change the sentence.

    Example:
        >>> dogs, bark = treeconv.DependencyTree(["Dogs", "bark"], heads=[2, 0]).nodes
        >>> dogs.label = "nsubj"
        >>> dogs.head.form, bark.children[0].label
        ('bark', 'nsubj')
    """

    __slots__ = ("_serial", "_tree")
    _serial: int
    _tree: DependencyTree

    form = _Column("form", "The word's form (FORM).")
    lemma = _Column("lemma", "The lemma (LEMMA).")
    upos = _Column("upos", "The universal part-of-speech tag (UPOS).")
    xpos = _Column("xpos", "The treebank's own tag (XPOS).")
    feats = _Column("feats", "The morphological features as text (FEATS).")
    label = _Column("label", "The dependency relation (DEPREL).")
    deps = _Column("deps", "The enhanced dependencies as text (DEPS).")
    misc = _Column("misc", "Any other annotation (MISC).")

    def __init__(self) -> None:
        raise TypeError("words come from a DependencyTree")

    @property
    def confidence(self) -> float | None:
        """The probability that its head and label are right, if MISC has that; else None."""
        return confidence_of(self.misc)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Word) and other._tree is self._tree and other._serial == self._serial
        )

    def __hash__(self) -> int:
        return hash((id(self._tree), self._serial))

    def __reduce__(self) -> tuple[object, ...]:
        return word_view, (self._tree, self.number)

    def __repr__(self) -> str:
        return "<Word, removed>" if self.is_removed else f"<Word {self.number} {self.form}>"

    @property
    def tree(self) -> DependencyTree:
        """The sentence that the word belongs to."""
        return self._tree

    @property
    def is_removed(self) -> bool:
        """Whether an edit has removed the word from its sentence."""
        numbers = self._tree._numbers_by_serial
        return numbers is not None and self._serial not in numbers

    @property
    def number(self) -> int:
        """The word's ID, which counts from 1."""
        numbers = self._tree._numbers_by_serial
        if numbers is not None and self._serial not in numbers:
            raise TreeconvError("this word has been removed from its sentence")
        return self._serial if numbers is None else numbers[self._serial]

    @property
    def features(self) -> MutableMapping[str, str]:
        """FEATS as a dictionary. Changing it changes the word."""
        return Features(self)

    @features.setter
    def features(self, features: Mapping[str, str]) -> None:
        self.feats = word_editing.features_cell(features)

    @property
    def head(self) -> "Word | None":
        """The word that this one depends on. It is None for a root, and where HEAD is unknown."""
        head = self._tree._head(self.number)
        return word_view(self._tree, head) if 0 < head <= len(self._tree) else None

    @head.setter
    @locked
    def head(self, head: "Word | int | None") -> None:
        """Set the head to a word or its number. None or 0 makes this word a root."""
        if isinstance(head, Word) and head._tree is not self._tree:
            raise self._tree._error("the head belongs to another sentence")
        if not isinstance(head, Word | None) and not hasattr(head, "__index__"):
            raise UsageError(
                f"the head must be a Word, a number or None, not {type(head).__name__}"
            )
        number = head.number if isinstance(head, Word) else head or 0
        word_editing.set_head(self._tree, self.number, number)

    @property
    def children(self) -> list["Word"]:
        """Its dependents, in order."""
        return word_views(self._tree, self._tree._dependents(self.number))

    @property
    def ancestors(self) -> list["Word"]:
        """From its head up to a root."""
        return word_views(self._tree, word_editing.above(self._tree, self.number))

    @property
    def word_positions(self) -> list[int]:
        """The positions in `DependencyTree.words` of this word and all beneath it."""
        numbers = word_editing.beneath(self._tree, self.number)
        return sorted(number - 1 for number in numbers)

    @property
    def words(self) -> list[str]:
        """The forms of this word and all beneath it, in order."""
        return [self._tree._cell(position + 1, "form") for position in self.word_positions]

    @property
    def text(self) -> str:
        """The forms of this word and all beneath it, with spaces between them."""
        return " ".join(self.words)

    def walk(self) -> Iterator["Word"]:
        """Yield this word and all beneath it, each before its dependents. The loop may edit."""
        found = word_views(self._tree, word_editing.beneath(self._tree, self.number))
        return (word for word in found if not word.is_removed)

    @property
    def secondary(self) -> "list[tuple[str, Word | str | None]]":
        """A pair (label, head) for each arc in DEPS, except the one that repeats the basic arc.

        A head is a Word, the ID of an empty node such as "3.1", or None for the root.
        """
        from treeconv.trees import enhanced_editing

        return enhanced_editing.secondary(self)

    def add_secondary(self, label: str, head: "Word | str | None") -> None:
        """Add an arc to DEPS. If the sentence has none there, it first gets its basic arcs."""
        from treeconv.trees import enhanced_editing

        enhanced_editing.add_secondary(self, label, head)

    def remove_secondary(self, label: str, head: "Word | str | None") -> None:
        """Remove an arc from DEPS.

        SentenceError is raised if there is none, or if no other arc would lead to this word.
        """
        from treeconv.trees import enhanced_editing

        enhanced_editing.remove_secondary(self, label, head)

    def insert_before(
        self,
        new: "str | Word | DependencyTree",
        *,
        head: "Word | None" = None,
        label: str | None = None,
        notes: Notes | None = None,
    ) -> "Word":
        """Insert words before this one, and return the highest of them.

        `new` is a form, or a Word from anywhere with all beneath it, or a whole sentence, also as
        CoNLL-U text. It depends on `head`, or else on this word. Its `label` is by default its own,
        or "dep". `notes` receives the counts of what a copy could not keep.
        """
        from treeconv.trees import word_insertion

        return word_insertion.insert(self, new, False, head, label, notes)

    def insert_after(
        self,
        new: "str | Word | DependencyTree",
        *,
        head: "Word | None" = None,
        label: str | None = None,
        notes: Notes | None = None,
    ) -> "Word":
        """Insert words after this one, and return the highest of them. See `insert_before`."""
        from treeconv.trees import word_insertion

        return word_insertion.insert(self, new, True, head, label, notes)

    def replace(self, new: "str | Word | DependencyTree", *, notes: Notes | None = None) -> "Word":
        """Put `new` in the place of this word and all beneath it, and return its highest word.

        That takes over this word's head and label. See `insert_before`.
        """
        from treeconv.trees import word_insertion

        return word_insertion.replace(self, new, notes)

    def move_before(self, other: "Word") -> None:
        """Move this word and all beneath it before another word. All arcs stay as they are.

        SentenceError is raised if a multiword token or a coreference mention would be torn apart.
        """
        from treeconv.trees import word_insertion

        word_insertion.move_beside(self, other, False)

    def move_after(self, other: "Word") -> None:
        """Move this word and all beneath it behind another word. See `move_before`."""
        from treeconv.trees import word_insertion

        word_insertion.move_beside(self, other, True)

    def split(self, *forms: str, label: str = "dep", as_token: bool = False) -> "list[Word]":
        """Split this word into words with these `forms`, and return them.

        This word becomes the first. The others get its tags, and depend on it with `label`. With
        `as_token`, the old form stays as a multiword token.
        """
        from treeconv.trees import tokens

        return tokens.split(self, forms, label, as_token)

    def join(
        self, following: "Word", form: str | None = None, *, notes: Notes | None = None
    ) -> None:
        """Join the next word to this one, which gets its dependents, and its arc if that is higher.

        The new `form` is by default the two as the text has them.
        """
        from treeconv.trees import tokens

        tokens.join(self, following, form, notes)

    @locked
    def delete(self, *, notes: Notes | None = None) -> None:
        """Remove this word with all beneath it, and renumber the rest.

        `notes` receives the counts of what went with it, such as arcs in DEPS. SentenceError is
        raised if no word would be left.
        """
        with noting(notes) as notes:
            word_removal.remove(self._tree, {*word_editing.beneath(self._tree, self.number)}, notes)

    @locked
    def splice_out(self, *, notes: Notes | None = None) -> None:
        """Remove this word alone, and give its dependents to its head.

        `notes` receives the counts of what went with it. SentenceError is raised if that would
        leave several roots.
        """
        with noting(notes) as notes:
            word_removal.remove(self._tree, {self.number}, notes)


def word_view(tree: DependencyTree, number: int) -> Word:
    word = object.__new__(Word)
    word._tree = tree
    word._serial = number if tree._serials is None else tree._serials[number - 1]
    return word


def word_views(tree: DependencyTree, numbers: "list[int] | range") -> list[Word]:
    return [word_view(tree, number) for number in numbers]
