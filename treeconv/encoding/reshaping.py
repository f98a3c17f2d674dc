"""Transform whole treebanks of phrase structure lazily: strip, binarize, convert to
dependencies.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar, overload

from treeconv.encoding.rule_sets import Heads, with_rules
from treeconv.encoding.streams import as_trees
from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io.arguments import Many, One, Treebank, is_one
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.samples import look_ahead, resampled
from treeconv.keywords import type_checked
from treeconv.names import STRIPPABLE
from treeconv.notes import Notes, noting
from treeconv.trees import transforms
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound=Sentence)
_MAX_MARKOV_ORDER = 1000  # of either order of Markovization


def check_strippable(kinds: Iterable[str]) -> None:
    if unknown := {*kinds} - {*STRIPPABLE}:
        raise TreeconvError(f"cannot strip {min(unknown)!r}; choose from {', '.join(STRIPPABLE)}")


def stripped(trees: Iterable[Tree], kinds: Sequence[str], notes: Notes) -> Iterator[Tree]:
    return (transforms.strip(tree, kinds, notes) for tree in trees)


def with_punctuation_attached(trees: Iterable[Tree], notes: Notes) -> Iterator[Tree]:
    from treeconv.trees import editing

    return (editing.with_punctuation_attached(tree, notes) for tree in trees)


def check_markovization(horizontal: int | None, vertical: int) -> None:
    if not (isinstance(horizontal, int | None) and isinstance(vertical, int)):
        raise UsageError("horizontal and vertical are whole numbers")
    if not (0 <= (horizontal or 0) <= _MAX_MARKOV_ORDER and 1 <= vertical <= _MAX_MARKOV_ORDER):
        raise TreeconvError("the horizontal order counts from 0, and the vertical one from 1")


def binarized(
    trees: Iterable[Tree],
    horizontal: int | None,
    vertical: int,
    collapse_unary: bool,
    heads: Heads,
    notes: Notes,
) -> Iterator[Tree]:
    from treeconv.encoding.binarization.trees import Binarizer

    binarizer = Binarizer(horizontal, vertical, collapse_unary, notes)
    return (binarizer.binarized(*pair) for pair in with_rules(trees, heads))


def unbinarized(trees: Iterable[Tree], notes: Notes) -> Iterator[Tree]:
    """Unbinarize the trees. Their head rules are chosen anew, for the restored labels."""
    return resampled(_unbinarized(trees, notes))


def _unbinarized(trees: Iterable[Tree], notes: Notes) -> Iterator[Tree]:
    from treeconv.encoding.binarization import labels
    from treeconv.encoding.binarization import trees as compiled

    style = labels.BinarizationDetector()
    sample, trees = look_ahead(trees)
    for tree in sample.trees:
        compiled.observe_phrases(tree, style)
    for tree in trees:
        compiled.observe_phrases(tree, style)
        if style.is_nltk and tree._traits.is_bracketed:
            yield compiled.unbinarized_like_nltk(tree, style.categories)
        else:
            yield compiled.unbinarized(tree, notes).copy()


def made_plain(trees: Iterable[Tree], heads: Heads, notes: Notes) -> Iterator[DependencyTree]:
    from treeconv.encoding.plain import PlainEncoder

    encoder = PlainEncoder()
    for tree, rules in with_rules(trees, heads):
        if len(tree):
            yield encoder.encode(tree, rules)
        else:
            notes.count("sentences without words dropped, which plain dependencies cannot hold")


def _apply_to_one_or_all(
    change: Callable[[Iterable[Tree], Notes], Iterator[_S]], trees: Treebank, notes: Notes | None
) -> _S | Iterator[_S]:
    """Apply `change` to a single tree at once, or to a treebank lazily."""

    def stream() -> Iterator[_S]:
        with noting(notes) as noted:
            yield from change(as_trees(sentences_in(trees, noted), noted, None), noted)

    if not is_one(trees):
        return stream()
    if not (results := [*stream()]):
        raise TreeconvError("the tree has no words")
    return max(results, key=len)


@overload
def strip(trees: One, *what: str, notes: Notes | None = ...) -> Tree: ...
@overload
def strip(trees: Many, *what: str, notes: Notes | None = ...) -> Iterator[Tree]: ...
def strip(
    trees: Treebank, *what: str | Iterable[str], notes: Notes | None = None
) -> Tree | Iterator[Tree]:
    """A copy of one tree, or lazily of each, without "empties", "functions", "indices" or
    "secondary" edges; without all four if none is named.
    """
    named = [
        kind for names in what for kind in (names.split(",") if isinstance(names, str) else names)
    ]
    kinds = named if what else STRIPPABLE
    check_strippable(kinds)
    return _apply_to_one_or_all(
        lambda checked, noted: stripped(checked, kinds, noted), trees, notes
    )


@overload
def attach_punctuation(trees: One, *, notes: Notes | None = ...) -> Tree: ...
@overload
def attach_punctuation(trees: Many, *, notes: Notes | None = ...) -> Iterator[Tree]: ...
def attach_punctuation(trees: Treebank, *, notes: Notes | None = None) -> Tree | Iterator[Tree]:
    """A copy of one tree, or lazily of each, with the root's punctuation moved into the phrases."""
    return _apply_to_one_or_all(with_punctuation_attached, trees, notes)


@overload
def binarize(
    trees: One,
    *,
    horizontal: int | None = ...,
    vertical: int = ...,
    collapse_unary: bool = ...,
    heads: Heads = ...,
    notes: Notes | None = ...,
) -> Tree: ...
@overload
def binarize(
    trees: Many,
    *,
    horizontal: int | None = ...,
    vertical: int = ...,
    collapse_unary: bool = ...,
    heads: Heads = ...,
    notes: Notes | None = ...,
) -> Iterator[Tree]: ...
@type_checked
def binarize(
    trees: Treebank,
    *,
    horizontal: int | None = None,
    vertical: int = 1,
    collapse_unary: bool = False,
    heads: Heads = "auto",
    notes: Notes | None = None,
) -> Tree | Iterator[Tree]:
    """A copy of one tree, or lazily of each, binarized from the heads outwards.

    New labels name the last `horizontal` sisters, or all, and `vertical` - 1 ancestors.
    """
    check_markovization(horizontal, vertical)
    options = horizontal, vertical, collapse_unary, heads
    return _apply_to_one_or_all(
        lambda checked, noted: binarized(checked, *options, noted), trees, notes
    )


@overload
def unbinarize(trees: One, *, notes: Notes | None = ...) -> Tree: ...
@overload
def unbinarize(trees: Many, *, notes: Notes | None = ...) -> Iterator[Tree]: ...
def unbinarize(trees: Treebank, *, notes: Notes | None = None) -> Tree | Iterator[Tree]:
    """The exact inverse of `binarize`, whatever its options were. It takes a parser's trees too."""
    return _apply_to_one_or_all(unbinarized, trees, notes)


@overload
def plain(trees: One, *, heads: Heads = ..., notes: Notes | None = ...) -> DependencyTree: ...
@overload
def plain(
    trees: Many, *, heads: Heads = ..., notes: Notes | None = ...
) -> Iterator[DependencyTree]: ...
@type_checked
def plain(
    trees: Treebank, *, heads: Heads = "auto", notes: Notes | None = None
) -> DependencyTree | Iterator[DependencyTree]:
    """Ordinary dependencies by head rules, for one tree or lazily for each. A word's label is the
    function of the highest node that it heads, else that node's category. They cannot be decoded.
    """
    return _apply_to_one_or_all(
        lambda checked, noted: made_plain(checked, heads, noted), trees, notes
    )
