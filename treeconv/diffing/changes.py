"""One change between two versions of a sentence, and what both kinds of tree do to find them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from treeconv.trees.alignment import common_subsequence, unaligned_stretches
from treeconv.trees.sentence import Sentence

_SHOWN_WORDS = 6
# Changes of these kinds have values that seldom recur, and are summed up without them.
_SUMMED_BY_KIND = ("sentence", "id", "comment", "order", "index", "attributes")


@dataclass(frozen=True)
class Change:
    """One thing that differs between two versions of a treebank.

    Attributes:
        kind: What has changed, such as "label", "attachment", "word", "trace" or "sentence".
        old: Its old value, or "" if it has been added.
        new: Its new value, or "" if it has been removed.
        words: The words that it concerns.
        file: The file of the sentence's new version, or of its old one if it has been removed.
        line: The line at which the sentence begins there.
        sentence: The sentence's id or number.

    Example:
        >>> old, new = treeconv.Tree("(NP-OB1 (N dogs))"), treeconv.Tree("(NP-OB2 (N dogs))")
        >>> print(treeconv.diff(old, new).changes[0])
        label NP-OB1 → NP-OB2: dogs
    """

    kind: str
    old: str
    new: str
    words: str
    file: str | None
    line: int
    sentence: str

    def __str__(self) -> str:
        return ": ".join(filter(None, (described(self.kind, self.old, self.new), self.words)))


def described(kind: str, old: str, new: str) -> str:
    if old and new:
        return f"{kind} {old} → {new}"
    return f"{kind} {old or new} {'removed' if old else 'added'}" if old or new else kind


def summary_key(change: Change) -> str:
    """Return the text under which a change is counted together with others of its sort."""
    kind = change.kind
    if kind == "misc":
        kind = f"misc {(change.old or change.new).partition('=')[0]}"
    elif kind not in _SUMMED_BY_KIND:
        return described(kind, change.old, change.new)
    verb = "removed" if not change.new else "added" if not change.old else "changed"
    return f"{kind} {verb}" if change.old or change.new else kind


def change_in(sentence: Sentence, kind: str, old: str, new: str, words: str = "") -> Change:
    name = sentence.id or str(sentence.number)
    return Change(kind, old, new, words, sentence.file, sentence.line, name)


def shortened(words: Sequence[str]) -> str:
    if len(words) > _SHOWN_WORDS:
        words = [*words[: _SHOWN_WORDS - 2], "…", *words[-2:]]
    return " ".join(words)


@dataclass
class Comparison:
    """The changes between two versions of a sentence, and which nodes of each they concern.

    A node is given by its position in `nodes`.
    """

    old: Sentence
    new: Sentence
    changes: list[Change] = field(default_factory=list)
    old_nodes: set[int] = field(default_factory=set)
    new_nodes: set[int] = field(default_factory=set)
    # What only one of two formats has, and so is not compared.
    left_out: set[str] = field(default_factory=set)

    def add(self, kind: str, old: str, new: str, words: str, i: int | None, j: int | None) -> None:
        self.changes.append(change_in(self.new, kind, old, new, words))
        self.old_nodes.update(() if i is None else (i,))
        self.new_nodes.update(() if j is None else (j,))

    def can_compare(self, name: str, has_old: bool, has_new: bool) -> bool:
        """Return whether to compare a kind of value that not every format can hold."""
        if self.old.format == self.new.format or has_old == has_new:
            return True
        self.left_out.add(name)
        return False


def retokenized(old: list[str], new: list[str]) -> Iterator[tuple[range, range]]:
    """Yield the stretches of words that have the same characters, but are divided differently."""
    if old != new:
        for left, right in unaligned_stretches(common_subsequence(old, new), len(old), len(new)):
            texts = "".join(old[i] for i in left), "".join(new[j] for j in right)
            if texts[0].replace(" ", "") == texts[1].replace(" ", "") and len(left) != len(right):
                yield left, right
