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
    """Remove empty elements, function tags, indices or secondary edges from trees.

    Args:
        trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
        *what: Any of "empties", "functions", "indices" and "secondary". The default is all four.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one tree, a changed copy. For a treebank, an iterator of copies.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> print(treeconv.strip(tree, "functions", notes=treeconv.Notes()))
        (S (NP (DT the) (NN dog)) (VP (VBD barked)))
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
    """Move the punctuation beneath the root into the lowest phrase over its neighbours.

    Args:
        trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one tree, a changed copy. For a treebank, an iterator of copies.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> tree = treeconv.Tree("(ROOT (S (VB Go)) (. !))")
        >>> print(treeconv.attach_punctuation(tree, notes=treeconv.Notes()))
        (ROOT (S (VB Go) (. !)))
    """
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
    """Binarize trees from their heads outwards, with horizontal and vertical Markovization.

    Args:
        trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
        horizontal: How many sisters a new label names. None names all.
        vertical: The vertical order. 2 adds the parent's category to each label.
        collapse_unary: Whether to join unary chains into one node, as in `S+VP`.
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one tree, a changed copy. For a treebank, an iterator of copies.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> tree = treeconv.Tree("(NP (DT the) (JJ old) (NN dog))")
        >>> print(treeconv.binarize(tree))
        (NP (DT the) (NP|<NN,JJ> (JJ old) (NN dog)))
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
    """Undo `binarize` exactly, whatever its options were. A parser's trees and NLTK's work too.

    Args:
        trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one tree, a changed copy. For a treebank, an iterator of copies.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> tree = treeconv.Tree("(NP (DT the) (JJ old) (NN dog))")
        >>> treeconv.unbinarize(treeconv.binarize(tree)) == tree
        True
    """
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
    """Convert phrase structure to ordinary dependencies by head rules. That cannot be undone.

    A word's label is the function of the highest node that it heads, or else that node's category.

    Args:
        trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one tree, a `DependencyTree`. For a treebank, an iterator of them.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> treeconv.plain(tree).labels
        ['DT', 'SBJ', 'root']
    """
    return _apply_to_one_or_all(
        lambda checked, noted: made_plain(checked, heads, noted), trees, notes
    )
