"""Encode and decode whole treebanks, a sentence at a time."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import overload

from treeconv.encoding.codec import (
    Decoder,
    Encoder,
    is_encoded,
    with_wordless_sentences,
    wordless_sentences_in,
)
from treeconv.encoding.rule_sets import Heads, with_rules
from treeconv.errors import InputError
from treeconv.formats.common.headers import lift_headers
from treeconv.formats.io.arguments import Many, One, Treebank, is_one
from treeconv.formats.io.reading import peek
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import sampled
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence


def only_phrases(sentences: Iterable[Sentence]) -> Iterator[Tree]:
    for sentence in sentences:
        if not isinstance(sentence, Tree):
            cause = f"expected phrase structure, but this is {sentence.format or 'dependencies'}"
            raise InputError(cause, sentence.file, sentence.line)
        yield sentence


def only_dependencies(sentences: Iterable[Sentence]) -> Iterator[DependencyTree]:
    for sentence in sentences:
        if not isinstance(sentence, DependencyTree):
            cause = f"expected dependencies, but this is {sentence.format or 'phrase structure'}"
            raise InputError(cause, sentence.file, sentence.line)
        yield sentence


def _each_by_its_rules(
    trees: Iterable[Tree], scheme: str, heads: Heads
) -> Iterator[DependencyTree]:
    encoder = Encoder(HeadRules("", "none"), scheme)
    for tree, encoder.rules in with_rules(trees, heads):
        yield encoder.encode(tree)


def encode_all(trees: Iterable[Tree], scheme: str, heads: Heads) -> Iterator[DependencyTree]:
    """Encode the trees. Those without words are kept in the comments of a neighbour."""
    held: DependencyTree | None = None
    before: list[DependencyTree] = []
    wordless: list[DependencyTree] = []
    for encoded in _each_by_its_rules(trees, scheme, heads):
        if not len(encoded):
            wordless.append(encoded)
            continue
        if held is not None:
            yield with_wordless_sentences(held, before, []) if before else held
        held, before, wordless = encoded, wordless, []
    if held is None:
        yield from wordless
    else:
        yield with_wordless_sentences(held, before, wordless) if before or wordless else held


def _decoded(encoded: Iterable[DependencyTree], decoder: Decoder) -> Iterator[Tree]:
    old = new = None  # a file whose first sentence has no words brings its header in that one
    for host in encoded:
        around = wordless_sentences_in(host)
        for sentence in [*around[0], host, *around[1]] if around else [host]:
            tree = decoder.decode(sentence)
            if sentence._document is not host._document:
                old, new = host._document, sentence._document
            elif new is not None and tree._document is old:
                tree._document = new
            yield tree


def decode_all(encoded: Iterable[DependencyTree], decoder: Decoder) -> Iterator[Tree]:
    return lift_headers(_decoded(encoded, decoder), is_old=True)


def peek_encoded(sentences: Iterable[Sentence]) -> tuple[bool, Iterator[Sentence]]:
    """Return whether a treebank is encoded phrase structure. One-word sentences may not show it."""
    seen: list[Sentence] = []
    rest = iter(sentences)
    encoded = False
    for sentence in rest:
        seen.append(sentence)
        encoded = isinstance(sentence, DependencyTree) and is_encoded(sentence)
        if encoded or isinstance(sentence, Tree) or len(sentence) > 1 or len(seen) > 1000:
            break
    return encoded, chain(seen, rest)


def decoded_by_file(sentences: Iterable[Sentence], notes: Notes) -> Iterator[Sentence]:
    """Decode the sentences of each file that is an encoded treebank."""
    for _, group in groupby(sentences, lambda sentence: (sentence.file, type(sentence))):
        is_encoded, rest = peek_encoded(group)
        if is_encoded:
            copies = (sentence.copy() for sentence in only_dependencies(rest))
            rest = decode_all(copies, Decoder(notes))
        yield from rest


def as_trees(sentences: Iterable[Sentence], notes: Notes, format: str | None) -> Iterator[Tree]:
    """Yield phrase structure as it is and an encoded treebank decoded, and refuse anything else."""
    encoded, rest = peek_encoded(sentences)
    if encoded:
        return decode_all(only_dependencies(rest), Decoder(notes, format))
    first, rest = peek(rest)
    if isinstance(first, DependencyTree):
        cause = "these are plain dependencies, which hold no phrase structure"
        raise InputError(cause, first.file, first.line)
    return only_phrases(rest)


@overload
def encode(
    trees: One, *, scheme: str = ..., heads: Heads = ..., notes: Notes | None = ...
) -> DependencyTree: ...
@overload
def encode(
    trees: Many,
    *,
    scheme: str = ...,
    heads: Heads = ...,
    notes: Notes | None = ...,
) -> Iterator[DependencyTree]: ...
@type_checked
def encode(
    trees: Treebank, *, scheme: str = "spine", heads: Heads = "auto", notes: Notes | None = None
) -> DependencyTree | Iterator[DependencyTree]:
    """Encode phrase structure as dependency trees with complex labels, without loss.

    Args:
        trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
        scheme: The form of the encoded labels: "spine" or "ordered".
        heads: The head rules: "auto" or "induced", which choose by the treebank, the name of a
            built-in set such as "penn", or the path of a rule file.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one tree, a `DependencyTree`. For a treebank, an iterator of them.

    Raises:
        InputError: The input is malformed, or is not phrase structure.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> treeconv.encode(tree).heads
        [2, 3, 0]
    """

    def stream() -> Iterator[DependencyTree]:
        with noting(notes) as noted:
            yield from encode_all(only_phrases(sentences_in(trees, noted)), scheme, heads)

    return max(stream(), key=len) if is_one(trees) else stream()


@overload
def decode(encoded: One, *, format: str | None = ..., notes: Notes | None = ...) -> Tree: ...
@overload
def decode(
    encoded: Many, *, format: str | None = ..., notes: Notes | None = ...
) -> Iterator[Tree]: ...
@type_checked
def decode(
    encoded: Treebank, *, format: str | None = None, notes: Notes | None = None
) -> Tree | Iterator[Tree]:
    """Turn encoded dependency trees back into phrase structure.

    Any heads and labels give a well-formed tree, so the input may be any parser's output. Repairs
    are counted in `notes`.

    Args:
        encoded: One encoded sentence, or a treebank of them.
        format: The format that the trees are meant for. For "penn", the gaps that a parser's
            mistakes have opened are closed.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

    Returns:
        For one sentence, a `Tree`. For a treebank, an iterator of them.

    Raises:
        InputError: The input is malformed, is not dependencies, or needs a newer treeconv.

    Example:
        >>> tree = treeconv.Tree("(S (NP-SBJ (DT the) (NN dog)) (VP (VBD barked)))")
        >>> treeconv.decode(treeconv.encode(tree)) == tree
        True
    """

    def stream() -> Iterator[Tree]:
        with noting(notes) as noted:
            sentences = only_dependencies(sentences_in(encoded, noted, "any_heads"))
            yield from sampled(decode_all(sentences, Decoder(noted, format)))

    return max(stream(), key=len) if is_one(encoded) else stream()
