"""Find the sentences, or the parts of them, that a caller wants drawn."""

from typing import Any

from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import as_sentence, is_one
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.sentence import Sentence
from treeconv.trees.words import Word


def _subtree(top: Word) -> DependencyTree:
    """Return a word with all that depends on it, as a sentence of its own."""
    words = sorted(top.walk(), key=lambda word: word.number)
    numbers: dict[Word | None, int] = {word: number for number, word in enumerate(words, 1)}
    tags = top.tree.tags
    return DependencyTree(
        [word.form for word in words],
        [tags[word.number - 1] for word in words],
        [0 if word == top else numbers[word.head] for word in words],
        [word.label for word in words],
    )


def _part(given: Any) -> Sentence:
    if hasattr(given, "named"):  # a Match
        given = given.node
    if isinstance(given, Node):
        return given.subtree()
    return _subtree(given) if isinstance(given, Word) else as_sentence(given)


def parts_of(given: Any) -> list[Sentence]:
    """Return a sentence, a node, a word or a match, or an iterable of those, as sentences."""
    is_single = is_one(given) or hasattr(given, "named")
    if is_single or isinstance(given, str | bytes | dict) or not hasattr(given, "__iter__"):
        return [_part(given)]
    if not (parts := [*map(_part, given)]):
        raise TreeconvError("there is nothing to draw")
    return parts
