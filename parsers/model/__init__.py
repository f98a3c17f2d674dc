"""A trained parser, as users see it. Pickles name `_from_bytes` in this module."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import IO, TYPE_CHECKING, TypeAlias, overload

from treeconv.formats.output import Output
from treeconv.formats.reading import Treebank, sentences_in
from treeconv.formats.source import Inputs
from treeconv.notes import Notes, noting
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.model.engine import Parse as Parse
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from nltk.parse.api import ParserI

Words: TypeAlias = Sentence | str | Sequence[str] | Sequence[tuple[str, str]]


class Model:
    """A tokenizer, a tagger and a parser; from `train` or `load`. Threads can share one."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __reduce__(self) -> tuple[object, ...]:
        return _from_bytes, (self._engine.to_bytes(), "model")

    def __repr__(self) -> str:
        return f"<Model for {self.kind}, {self._engine.spec.parser.system.name}>"

    @property
    def kind(self) -> str:
        """What it parses into: "phrases" or "dependencies"."""
        return "phrases" if self._engine.spec.phrases else "dependencies"

    @property
    def format(self) -> str:
        """The format of the treebank that it was trained on."""
        return self._engine.spec.format

    def save(self, path: Output) -> None:
        self._engine.save(path)

    def as_nltk(self) -> "ParserI":
        """This model as an NLTK parser, which yields nltk.Tree or nltk.DependencyGraph."""
        from treeconv.parsers.model.nltk_parser import NltkParser

        return NltkParser(self, self._engine.head_rules())

    def parse_sentence(
        self, words: Words, *, retag: bool = False, restore: bool = False
    ) -> Sentence:
        """Parse tokenized text, a list of words or of (word, tag), or a sentence's words."""
        return next(iter([*self.parse(_sentence(words), retag=retag, restore=restore)]))

    def nbest(
        self, words: Words, k: int = 5, *, retag: bool = False, restore: bool = False
    ) -> list[Parse]:
        """Up to `k` different parses of one sentence, that of `parse_sentence` first."""
        request = Request(retag, restore=restore)
        with noting(None) as notes:
            return next(iter([*self._engine.ranked([_sentence(words)], k, request, notes)]))

    def parse(
        self,
        treebank: Treebank,
        *,
        retag: bool = False,
        restore: bool = False,
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Iterator[Sentence]:
        """Parse the words of files or sentences, in order, on `jobs` threads.

        Their structure is ignored. Their tags, lemmas and features are used and copied, unless
        `retag` is set.
        """
        with noting(notes) as notes:
            sentences = sentences_in(treebank, notes, "any_heads")
            request = Request(retag, jobs, beam, restore=restore)
            yield from self._engine.parsed(sentences, request, notes)

    def parse_text(
        self,
        text: str | os.PathLike[str] | IO[str] | IO[bytes],
        *,
        restore: bool = False,
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Iterator[Sentence]:
        """Split running text into sentences and words, and parse them.

        A string is the text itself; a Path or an open file is read bit by bit. Each sentence has
        the `offsets` of its words.
        """
        from treeconv.formats.running_text import chunks_of

        tokenizer = self._engine.tokenizer()
        with noting(notes) as notes:
            sentences = tokenizer.sentences(*chunks_of(text, notes), notes)
            request = Request(False, jobs, beam, restore=restore)
            yield from self._engine.parsed(sentences, request, notes)

    @overload
    def restore(self, trees: Sentence, *, notes: Notes | None = ...) -> Tree: ...
    @overload
    def restore(
        self, trees: Inputs | Iterable[Sentence], *, notes: Notes | None = ...
    ) -> Iterator[Tree]: ...
    def restore(self, trees: Treebank, *, notes: Notes | None = None) -> Tree | Iterator[Tree]:
        """Add empty elements, indices and secondary edges to one tree, or lazily to each tree of a
        treebank. The trees may be any parser's, and are not changed in place.
        """
        from treeconv.encoding.streams import as_trees

        def stream() -> Iterator[Tree]:
            with noting(notes) as noted:
                given = as_trees(sentences_in(trees, noted, "any_heads"), noted, self.format)
                yield from self._engine.restored(given, noted)

        self._engine.check_restores()
        return max(stream(), key=len) if isinstance(trees, Sentence) else stream()


def _sentence(words: Words) -> Sentence:
    if isinstance(words, Sentence):
        return words
    items = words.split() if isinstance(words, str) else words
    pairs = [(item, None) if isinstance(item, str) else item for item in items]
    return DependencyTree([pair[0] for pair in pairs], [pair[1] for pair in pairs])


def _from_bytes(data: bytes | memoryview, name: str) -> Model:
    return Model(Engine.from_bytes(data, name))


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model file. Raises ModelError if it is damaged or too new."""
    return Model(Engine.load(path))
