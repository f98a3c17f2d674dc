"""Encode and decode whole treebanks, a sentence at a time."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import overload

from treeconv.encoding.codec import Decoder, Encoder, carried, carrying, is_encoded
from treeconv.encoding.rule_sets import Heads, head_rules
from treeconv.errors import InputError
from treeconv.formats.reading import Treebank, peek, sentences_in
from treeconv.formats.source import Inputs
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


def encode_all(trees: Iterable[Tree], encoder: Encoder) -> Iterator[DependencyTree]:
    held: DependencyTree | None = None
    before: list[DependencyTree] = []
    wordless: list[DependencyTree] = []
    for encoded in map(encoder.encode, trees):
        if not len(encoded):
            wordless.append(encoded)
            continue
        if held is not None:
            yield carrying(held, before, []) if before else held
        held, before, wordless = encoded, wordless, []
    if held is None:
        yield from wordless
    else:
        yield carrying(held, before, wordless) if before or wordless else held


def decode_all(encoded: Iterable[DependencyTree], decoder: Decoder) -> Iterator[Tree]:
    for sentence in encoded:
        if around := carried(sentence):
            yield from map(decoder.decode, [*around[0], sentence, *around[1]])
        else:
            yield decoder.decode(sentence)


def peek_encoded(sentences: Iterable[Sentence]) -> tuple[bool, Iterator[Sentence]]:
    """Whether a treebank is encoded phrase structure. One-word sentences may not show it."""
    seen: list[Sentence] = []
    rest = iter(sentences)
    encoded = False
    for sentence in rest:
        seen.append(sentence)
        encoded = isinstance(sentence, DependencyTree) and is_encoded(sentence)
        if encoded or isinstance(sentence, Tree) or len(sentence) > 1 or len(seen) > 1000:
            break
    return encoded, chain(seen, rest)


def as_trees(sentences: Iterable[Sentence], notes: Notes, format: str | None) -> Iterator[Tree]:
    """Phrase structure as it is, and an encoded treebank decoded."""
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
    trees: Sentence, *, scheme: str = ..., heads: Heads = ..., notes: Notes | None = ...
) -> DependencyTree: ...
@overload
def encode(
    trees: Inputs | Iterable[Sentence],
    *,
    scheme: str = ...,
    heads: Heads = ...,
    notes: Notes | None = ...,
) -> Iterator[DependencyTree]: ...
def encode(
    trees: Treebank, *, scheme: str = "spine", heads: Heads = "auto", notes: Notes | None = None
) -> DependencyTree | Iterator[DependencyTree]:
    """Encode one tree, or lazily each tree of a treebank, as dependencies.

    `scheme` is "spine" or "ordered". `heads` is "auto", "induced", "penn", "penn-parsing",
    "yamada", "negra", "alpino" or the path of a rule file.
    """

    def stream() -> Iterator[DependencyTree]:
        with noting(notes) as noted:
            rules, rest = head_rules(heads, only_phrases(sentences_in(trees, noted)))
            yield from encode_all(rest, Encoder(rules, scheme))

    return max(stream(), key=len) if isinstance(trees, Sentence) else stream()


@overload
def decode(encoded: Sentence, *, format: str | None = ..., notes: Notes | None = ...) -> Tree: ...
@overload
def decode(
    encoded: Inputs | Iterable[Sentence], *, format: str | None = ..., notes: Notes | None = ...
) -> Iterator[Tree]: ...
def decode(
    encoded: Treebank, *, format: str | None = None, notes: Notes | None = None
) -> Tree | Iterator[Tree]:
    """Invert `encode`. Any heads and labels give a well-formed tree; repairs are noted.

    `format` is the format that the trees are meant for: for "penn", gaps that a parser's
    mistakes have opened are closed.
    """

    def stream() -> Iterator[Tree]:
        with noting(notes) as noted:
            sentences = only_dependencies(sentences_in(encoded, noted, "any_heads"))
            yield from decode_all(sentences, Decoder(noted, format))

    return max(stream(), key=len) if isinstance(encoded, Sentence) else stream()
