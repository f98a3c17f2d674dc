"""The types that a caller may pass as a sentence or a treebank, and the errors for all others."""

import os
import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from types import GeneratorType
from typing import Any, Protocol, TypeAlias
from weakref import WeakSet

from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io.source import Input, Inputs, is_input
from treeconv.heads.samples import sampled
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


class NltkTree(Protocol):
    def label(self) -> Any: ...
    def subtrees(self) -> Any: ...


class NltkGraph(Protocol):
    def triples(self) -> Any: ...


class ConlluSentence(Protocol):
    def serialize(self) -> str: ...


One: TypeAlias = Sentence | NltkTree | NltkGraph | ConlluSentence
Many: TypeAlias = Inputs | Iterable[One]
Treebank: TypeAlias = One | Many

_FOREIGN = {"nltk": ("Tree", "DependencyGraph"), "conllu": ("TokenList", "TokenTree")}
_SENTENCES = "a Tree, a DependencyTree, or an object of nltk or conllu"
_HINTS = {
    "Node": "; its subtree() is a Tree",
    "Word": "; its tree is a DependencyTree",
    "Match": "; it has a sentence",
    "Parse": "; it has a tree",
    "list": "; only a model takes lists of words",
    "str": "; Tree.fromstring reads one from a string",
}
_USED_UP = (
    "this reader is used up: like any iterator, it gives its sentences only once. To use them "
    "again, make it a list first, as in trees = list(treeconv.read(...))"
)
# The generators that a function has begun to read. It reads ahead, so no other gets all the rest.
_taken: "WeakSet[GeneratorType[Any, Any, Any]]" = WeakSet()


def _library(value: object) -> str | None:
    """Return the library whose sentence this is, or None. No library is imported to find out."""
    for name, classes in _FOREIGN.items():
        kinds = tuple(getattr(sys.modules.get(name), class_name, ()) for class_name in classes)
        if isinstance(value, kinds):
            return name
    return None


def is_one(value: object) -> bool:
    """Return whether it is a single sentence. Those of other libraries are lists too."""
    return isinstance(value, Sentence) or _library(value) is not None


def _refused(wanted: str, value: object) -> UsageError:
    name = "list" if isinstance(value, list) else type(value).__name__
    return UsageError(f"expected {wanted}, not {name}{_HINTS.get(name, '')}")


def as_sentence(value: Any) -> Sentence:
    """Return a copy, which no other thread can edit, or else convert another library's object."""
    if isinstance(value, Tree | DependencyTree):
        return value.copy()
    if (library := _library(value)) is None:
        raise _refused(f"a sentence ({_SENTENCES})", value)
    from treeconv.formats.io.objects import from_conllu, from_nltk

    return from_nltk(value) if library == "nltk" else from_conllu(value)


def from_words(words: Any) -> Sentence:
    """Return tokenized text, a list of words or of (word, tag), or a sentence."""
    if is_one(words):
        return as_sentence(words)
    if isinstance(words, bytes | os.PathLike) or not isinstance(words, Iterable):
        raise _refused("a sentence's words: a string, or a list of words or of (word, tag)", words)
    pairs = []
    for item in words.split() if isinstance(words, str) else words:
        pair = [item, None] if isinstance(item, str) or not isinstance(item, Iterable) else [*item]
        if len(pair) < 2 or not (isinstance(pair[0], str) and isinstance(pair[1], str | None)):
            raise UsageError(f"expected a word or a pair (word, tag), not {item!r:.60}")
        pairs.append([value if value is None else str(value) for value in pair[:2]])
    return DependencyTree([pair[0] or "" for pair in pairs], [pair[1] for pair in pairs])


def _converted(items: Iterable[Any], takes_words: bool, copies: bool) -> Iterator[Sentence]:
    for number, item in enumerate(items, 1):
        if isinstance(item, Tree | DependencyTree):
            yield item.copy() if copies else item
            continue
        if is_input(item):
            raise UsageError("a list holds either files or sentences; treeconv.read opens a file")
        sentence = from_words(item) if takes_words else as_sentence(item)
        sentence.number = number
        yield sentence


def is_partly_read(treebank: object) -> bool:
    """Return whether it is a generator that has given out some of its items."""
    return isinstance(treebank, GeneratorType) and treebank.gi_suspended


def _take(treebank: object) -> None:
    """Refuse a generator that would pass for an empty treebank, or for a smaller one."""
    if isinstance(treebank, GeneratorType):
        if treebank.gi_frame is None or treebank in _taken:
            raise TreeconvError(_USED_UP)
        _taken.add(treebank)


def files_or_sentences(
    treebank: Treebank, takes_words: bool = False, copies: bool = True
) -> list[Input] | Iterator[Sentence]:
    """Return a list of the files, or else an iterator of the sentences.

    Those are `copies` of the caller's, unless that is turned off. Compiled code may only be given
    copies, since another thread could edit a sentence while it is being worked on.
    """
    given: Any = treebank
    if is_one(given):
        is_kept = not copies and isinstance(given, Tree | DependencyTree)
        return iter([given if is_kept else as_sentence(given)])
    if is_input(given):
        return [given]
    is_table = isinstance(given, dict) and not all(map(os.path.exists, map(str, given)))
    if is_table or isinstance(given, bytes) or not isinstance(given, Iterable):
        wanted = f"a treebank (a path, an open file, or a list of those or of {_SENTENCES})"
        raise _refused(wanted, given)
    was_partly_read = is_partly_read(given)
    _take(given)
    rest = iter(given)
    for first in rest:
        if is_input(first):
            return [first, *rest]
        sentences = _converted(chain([first], rest), takes_words, copies)
        return sampled(sentences) if _library(first) == "nltk" else sentences
    if was_partly_read:
        raise TreeconvError(_USED_UP)
    return iter([])
