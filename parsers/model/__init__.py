"""A trained parser, as users see it. Pickles name `_from_bytes` in this module."""

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any, TypeAlias, cast, overload

from treeconv.encoding.rule_sets import sample_for_parser
from treeconv.errors import InputError
from treeconv.formats.io.arguments import Many, One, Treebank, from_words, is_one
from treeconv.formats.io.output import Output
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.samples import Sample
from treeconv.keywords import type_checked
from treeconv.notes import Notes, noting
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.model.engine import Parse as Parse
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from nltk.parse.api import ParserI

_Listed: TypeAlias = Sequence[str] | Sequence[tuple[str, str]]
Words: TypeAlias = One | str | _Listed


class Model:
    """A tokenizer, a tagger and a parser; from `train` or `load`. Threads can share one."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __reduce__(self) -> tuple[object, ...]:
        return _from_bytes, (self._engine.to_bytes(), "model")

    def __repr__(self) -> str:
        return f"<Model for {self.kind}, {self._engine.spec.parser.system.name}>"

    @cached_property
    def _sample(self) -> Sample | None:
        phrases = self._engine.spec.phrases
        return sample_for_parser(phrases.head_rules) if phrases else None

    def _with_rules(self, parse: Sentence) -> Sentence:
        """Give a parse the model's head rules, so that its nodes know their heads."""
        parse._sample = parse._sample or self._sample
        return parse

    @property
    def kind(self) -> str:
        """What it parses into: "phrases" or "dependencies"."""
        return "phrases" if self._engine.spec.phrases else "dependencies"

    @property
    def format(self) -> str:
        """The format of the treebank that it was trained on."""
        return self._engine.spec.format

    def info(self) -> dict[str, Any]:
        """How it was trained, and what it predicts: the JSON of `treeconv info`."""
        from treeconv.parsers.model.information import information

        return information(self._engine.spec, self._engine.version)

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
        return next(iter([*self.parse(from_words(words), retag=retag, restore=restore)]))

    @type_checked
    def nbest(
        self, words: Words, k: int = 5, *, retag: bool = False, restore: bool = False
    ) -> list[Parse]:
        """Up to `k` different parses of one sentence, that of `parse_sentence` first."""
        request = Request(retag, restore=restore)
        with noting(None) as notes:
            (parses,) = self._engine.ranked([from_words(words)], k, request, notes)
        return [Parse(self._with_rules(tree), confidence) for tree, confidence in parses]

    @type_checked
    def parse(
        self,
        treebank: Treebank | Iterable[_Listed],
        *,
        retag: bool = False,
        restore: bool = False,
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Iterator[Sentence]:
        """Parse files, sentences or lists of words, in order, on `jobs` threads.

        Their structure is ignored. Their tags, lemmas and features are used and copied, unless
        `retag` is set.
        """
        with noting(notes) as notes:
            _check_not_words(treebank)
            sentences = sentences_in(cast(Treebank, treebank), notes, "any_heads", takes_words=True)
            request = Request(retag, jobs, beam, restore=restore)
            yield from map(self._with_rules, self._engine.parsed(sentences, request, notes))

    @type_checked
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
        from treeconv.formats.io.running_text import chunks_of

        tokenizer = self._engine.tokenizer()
        with noting(notes) as notes:
            sentences = tokenizer.sentences(*chunks_of(text, notes), notes)
            request = Request(False, jobs, beam, restore=restore)
            yield from map(self._with_rules, self._engine.parsed(sentences, request, notes))

    @overload
    def restore(self, trees: One, *, notes: Notes | None = ...) -> Tree: ...
    @overload
    def restore(self, trees: Many, *, notes: Notes | None = ...) -> Iterator[Tree]: ...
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
        return max(stream(), key=len) if is_one(trees) else stream()


def _check_not_words(treebank: object) -> None:
    """Refuse a string of words where a path is expected.

    Guessing would turn a mistyped path into a sentence of one word.
    """
    first = treebank[0] if isinstance(treebank, list | tuple) and treebank else treebank
    if not isinstance(first, str) or first == "-" or os.path.exists(first):
        return
    if " " in first or not {*first} & {".", "/", os.sep}:
        raise InputError(
            "No such file or directory; for one sentence use parse_sentence, for several a list "
            "of lists of words, and for running text parse_text",
            first[:60],
        )


def _from_bytes(data: bytes | memoryview, name: str) -> Model:
    return Model(Engine.from_bytes(data, name))


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model file. Raises ModelError if it is damaged or too new."""
    return Model(Engine.load(path))
