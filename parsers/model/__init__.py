"""A trained parser, as users see it. Pickles name `_from_bytes` in this module."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, Unpack, cast, overload

from treeconv.encoding.rule_sets import sample_for_parser
from treeconv.errors import InputError, TreeconvError, UsageError
from treeconv.formats.io.arguments import Many, One, Treebank, from_words, is_one
from treeconv.formats.io.output import Output
from treeconv.formats.io.source import Input, has_many_files, is_input
from treeconv.formats.io.treebanks import sentences_in
from treeconv.heads.samples import Sample
from treeconv.keywords import listed_names, optional_annotations, type_checked
from treeconv.notes import Notes, noting
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.engine import Parse as Parse
from treeconv.parsers.model.requests import Request
from treeconv.parsers.passes.tokenizer.users_tokens import Whole, users_pattern
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from nltk.parse.api import ParserI

_Listed: TypeAlias = Sequence[str] | Sequence[tuple[str, str]]
Words: TypeAlias = One | str | _Listed
Documents: TypeAlias = (
    Input | Mapping[Any, str] | Iterable[str | tuple[Any, str] | Mapping[str, Any] | None]
)


class ConversionFlags(TypedDict, total=False):
    """The keyword arguments of `Model.convert` that leave the type of its result alone."""

    restore: bool
    jobs: int
    beam: int | None
    notes: Notes | None


class Model:
    """A trained tokenizer, tagger, lemmatizer and parser, from `train` or `load`.

    One that was trained with a `source` is a converter instead: it has `convert` in place of the
    methods that parse. Threads can share a model, and it can be pickled.

    Example:
        >>> model = treeconv.load("english.model")
        >>> model.kind, model.format
        ('phrases', 'penn')
    """

    def __init__(self, engine: Engine) -> None:
        self._engine = engine

    def __reduce__(self) -> tuple[object, ...]:
        return _from_bytes, (self._engine.to_bytes(), "model")

    def __repr__(self) -> str:
        spec = self._engine.spec
        job = f"from {spec.source.kind} to" if spec.source else "for"
        return f"<Model {job} {self.kind}, {spec.parser.system.name}>"

    @cached_property
    def _sample(self) -> Sample | None:
        phrases = self._engine.spec.phrases
        return sample_for_parser(phrases.head_rules) if phrases else None

    def _with_rules(self, parse: Sentence) -> Sentence:
        """Give a parse the model's head rules, so that its nodes know their heads."""
        parse._sample = parse._sample or self._sample
        return parse

    def _parsed(
        self, sentences: Iterable[Sentence], request: Request, without: Iterable[str], notes: Notes
    ) -> Iterator[Sentence]:
        request = request._replace(without=optional_annotations(without))
        return map(self._with_rules, self._engine.parsed(sentences, request, notes))

    @property
    def kind(self) -> str:
        """What the model parses into: "phrases" or "dependencies"."""
        return "phrases" if self._engine.spec.phrases else "dependencies"

    @property
    def format(self) -> str:
        """The format of the treebank that it was trained on."""
        return self._engine.spec.format

    def info(self) -> dict[str, Any]:
        """Return how the model was trained and what it predicts, as `treeconv info --json` does."""
        from treeconv.parsers.model.information import information

        return information(self._engine.spec, self._engine.version)

    def save(self, path: Output) -> None:
        """Write the model to a file, which `load` can open.

        Args:
            path: A path, or an open binary file.

        Raises:
            TreeconvError: The file cannot be written.

        Example:
            >>> model = treeconv.load("english.model")
            >>> model.save("copy.model")
        """
        self._engine.save(path)

    def as_nltk(self) -> "ParserI":
        """Return this model as an NLTK parser, which yields nltk.Tree or nltk.DependencyGraph."""
        from treeconv.parsers.model.nltk_parser import NltkParser

        self._engine.check_parses()
        return NltkParser(self, self._engine.head_rules())

    def parse_sentence(
        self,
        words: Words,
        *,
        retag: bool = False,
        restore: bool = False,
        valid: bool = False,
        keep_arcs: bool = False,
        arc_confidence: bool = False,
    ) -> Sentence:
        """Parse one sentence. For many, `parse` is faster.

        Args:
            words: Tokenized text, a list of words or of (word, tag) pairs, or a sentence.
            retag: Whether to predict tags, lemmas and features even where the input has them.
            restore: Whether to add empty elements, their indices, and secondary edges.
            valid: Whether to obey the rules of Universal Dependencies on a tree's structure.
            keep_arcs: Whether the input's heads, labels and phrases stay, and the rest is built
                around them.
            arc_confidence: Whether to give each word and phrase its `confidence`.

        Returns:
            A `Tree` or a `DependencyTree`, as the model's `kind` says.

        Raises:
            UsageError: The words have none of those forms.

        Example:
            >>> model = treeconv.load("english.model")
            >>> model.parse_sentence("she arrived .").tags
            ['PRP', 'VBD', '.']
        """
        (parse,) = self.parse(
            from_words(words),
            retag=retag,
            restore=restore,
            valid=valid,
            keep_arcs=keep_arcs,
            arc_confidence=arc_confidence,
        )
        return parse

    @type_checked
    def nbest(
        self,
        words: Words,
        k: int = 5,
        *,
        retag: bool = False,
        restore: bool = False,
        valid: bool = False,
        keep_arcs: bool = False,
        arc_confidence: bool = False,
    ) -> list[Parse]:
        """Find the best parses of one sentence, with their confidences.

        Args:
            words: Tokenized text, a list of words or of (word, tag) pairs, or a sentence.
            k: The most parses to return.
            retag: Whether to predict tags, lemmas and features even where the input has them.
            restore: Whether to add empty elements, their indices, and secondary edges.
            valid: Whether to obey the rules of Universal Dependencies on a tree's structure.
            keep_arcs: Whether the input's heads, labels and phrases stay, and the rest is built
                around them.
            arc_confidence: Whether to give each word and phrase its `confidence`.

        Returns:
            A list of different `Parse`s. The first is that of `parse_sentence`.

        Raises:
            UsageError: The words have none of those forms.

        Example:
            >>> model = treeconv.load("english.model")
            >>> model.nbest("she arrived .", 2)[0].tree.words
            ['she', 'arrived', '.']
        """
        self._engine.check_parses()
        request = Request(retag, 1, None, None, restore, valid, keep_arcs, arc_confidence)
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
        valid: bool = False,
        keep_arcs: bool = False,
        arc_confidence: bool = False,
        split_multiword_tokens: bool = False,
        without: Iterable[str] = (),
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Iterator[Sentence]:
        """Parse the words of a treebank, whose own structure is ignored unless `keep_arcs` is set.

        Its tags, lemmas and features are used and copied, unless `retag` is set.

        Args:
            treebank: A path, a folder, an open file, or an iterable of sentences or of lists of
                words.
            retag: Whether to predict tags, lemmas and features even where the input has them.
            restore: Whether to add empty elements, their indices, and secondary edges.
            valid: Whether to obey the rules of Universal Dependencies on a tree's structure.
            keep_arcs: Whether the input's heads, labels and phrases stay, and the rest is built
                around them.
            arc_confidence: Whether to give each word and phrase its `confidence`.
            split_multiword_tokens: Whether to split bare tokens such as French `du` into words.
            without: "lemmas", "features" or both, which are then not predicted.
            jobs: The number of threads. It does not change the parses.
            beam: A beam width in place of the model's own.
            notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

        Returns:
            An iterator of the parses, in order.

        Raises:
            InputError: A file is unreadable or malformed, or given arcs contradict each other.

        Example:
            >>> model = treeconv.load("english.model")
            >>> [len(tree) for tree in model.parse([["she", "arrived", "."]])]
            [3]
        """
        with noting(notes) as notes:
            self._engine.check_parses()
            _check_not_words(treebank)
            heads = "any_range" if keep_arcs else "any_heads"
            sentences = sentences_in(cast(Treebank, treebank), notes, heads, takes_words=True)
            if split_multiword_tokens:
                from treeconv.parsers.model.texts import with_multiword_tokens

                sentences = with_multiword_tokens(sentences, self._engine.tokenizer(), notes)
            request = Request(retag, jobs, beam, None, restore, valid, keep_arcs, arc_confidence)
            yield from self._parsed(sentences, request, without, notes)

    @type_checked
    def parse_text(
        self,
        text: str | os.PathLike[str] | IO[str] | IO[bytes],
        *,
        lines: bool = False,
        whole: Whole | None = None,
        restore: bool = False,
        valid: bool = False,
        arc_confidence: bool = False,
        without: Iterable[str] = (),
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Iterator[Sentence]:
        """Split running text into sentences and words, and parse them.

        Args:
            text: A string, which is the text itself, or a `Path` or an open file, which is read
                lazily.
            lines: Whether each line is one sentence, which is never split or joined to another.
            whole: Tokens that are never split, as a file or a list of its lines. A line between
                slashes is a regular expression.
            restore: Whether to add empty elements, their indices, and secondary edges.
            valid: Whether to obey the rules of Universal Dependencies on a tree's structure.
            arc_confidence: Whether to give each word and phrase its `confidence`.
            without: "lemmas", "features" or both, which are then not predicted.
            jobs: The number of threads. It does not change the parses.
            beam: A beam width in place of the model's own.
            notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

        Returns:
            An iterator of the parses. Each has the `offsets` of its words in the text.

        Raises:
            TreeconvError: The model has no tokenizer.

        Example:
            >>> model = treeconv.load("english.model")
            >>> next(model.parse_text("She arrived.")).offsets
            [(0, 3), (4, 11), (11, 12)]
        """
        from treeconv.formats.io.running_text import chunks_of
        from treeconv.parsers.model.texts import TextReader

        with noting(notes) as notes:
            reader = TextReader(self._engine.tokenizer(users_pattern(whole)), notes)
            sentences = reader.from_chunks(*chunks_of(text, notes), lines)
            request = Request(False, jobs, beam, None, restore, valid, False, arc_confidence)
            yield from self._parsed(sentences, request, without, notes)

    @type_checked
    def parse_documents(
        self,
        documents: Documents,
        *,
        text_field: str = "text",
        id_field: str | None = None,
        keep_fields: Iterable[str] = (),
        whole: Whole | None = None,
        restore: bool = False,
        valid: bool = False,
        arc_confidence: bool = False,
        without: Iterable[str] = (),
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Iterator[Sentence]:
        """Parse many running texts, lazily. That is much faster than `parse_text` on each.

        Args:
            documents: An iterable of texts, of pairs (id, text) or of dicts; a mapping from ids to
                texts; a pandas series or data frame; or a JSON Lines or CSV file.
            text_field: The field that holds a record's text.
            id_field: The field that holds its id, by default "id". A document without one has its
                index, or in a file its number from 1.
            keep_fields: Further fields that `write` is to put into `jsonl` or CoNLL-U, or "*".
            whole: Tokens that are never split, as a file or a list of its lines. A line between
                slashes is a regular expression.
            restore: Whether to add empty elements, their indices, and secondary edges.
            valid: Whether to obey the rules of Universal Dependencies on a tree's structure.
            arc_confidence: Whether to give each word and phrase its `confidence`.
            without: "lemmas", "features" or both, which are then not predicted.
            jobs: The number of threads. It does not change the parses.
            beam: A beam width in place of the model's own.
            notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

        Returns:
            An iterator of the parses, in order. Each has the id of its `document`, and the
            `offsets` of its words in that document's text.

        Raises:
            InputError: A record of the file is malformed.
            UsageError: A document has none of those forms.

        Example:
            >>> model = treeconv.load("english.model")
            >>> parses = model.parse_documents({"a": "She arrived.", "b": " It rained."})
            >>> [(parse.document, parse.offsets[0]) for parse in parses]
            [('a', (0, 3)), ('b', (1, 3))]
        """
        from treeconv.formats.io.documents import DocumentReader
        from treeconv.parsers.model.texts import TextReader

        with noting(notes) as notes:
            reader = TextReader(self._engine.tokenizer(users_pattern(whole)), notes)
            records = DocumentReader(text_field, id_field, listed_names(keep_fields), notes)
            if isinstance(documents, str) and " " in documents and not os.path.exists(documents):
                raise UsageError("expected a file or many texts; parse_text takes a single text")
            if is_input(documents):
                sentences = reader.from_document_files(documents, records, None)
            else:
                sentences = reader.from_documents(documents, records)
            request = Request(False, jobs, beam, None, restore, valid, False, arc_confidence)
            yield from self._parsed(sentences, request, without, notes)

    @overload
    def convert(
        self, treebank: One, *, confidence: Literal[False] = ..., **flags: Unpack[ConversionFlags]
    ) -> Sentence: ...
    @overload
    def convert(
        self, treebank: One, *, confidence: Literal[True], **flags: Unpack[ConversionFlags]
    ) -> Parse: ...
    @overload
    def convert(
        self, treebank: Many, *, confidence: Literal[False] = ..., **flags: Unpack[ConversionFlags]
    ) -> Iterator[Sentence]: ...
    @overload
    def convert(
        self, treebank: Many, *, confidence: Literal[True], **flags: Unpack[ConversionFlags]
    ) -> Iterator[Parse]: ...
    @type_checked
    def convert(
        self,
        treebank: Treebank,
        *,
        confidence: bool = False,
        restore: bool = False,
        jobs: int = 1,
        beam: int | None = None,
        notes: Notes | None = None,
    ) -> Sentence | Parse | Iterator[Sentence | Parse]:
        """Convert trees to the scheme that the model has learnt, if it was trained with a `source`.

        Args:
            treebank: One sentence, or a treebank: a path, a folder, an open file, or an iterable of
                sentences.
            confidence: Whether to return each tree as a `Parse`, with the estimated probability
                that it is wholly right.
            restore: Whether to add empty elements, their indices, and secondary edges.
            jobs: The number of threads. It does not change the trees.
            beam: A beam width in place of the model's own.
            notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

        Returns:
            For one sentence, its new tree. For a treebank, an iterator of them.

        Raises:
            InputError: A file is malformed, or holds the other kind of tree than the source did.
            ModelError: The model is a parser.

        Example:
            >>> model = treeconv.load("to-ud.model")
            >>> model.convert(treeconv.Tree("(S (NP-SBJ (PRP she)) (VP (VBD arrived)))")).labels
            ['nsubj', 'root']
        """
        from treeconv.parsers.model.converter import Converter

        def stream() -> Iterator[Sentence | Parse]:
            with noting(notes) as noted:
                request = Request(jobs=jobs, beam=beam, restore=restore)
                converter = Converter(self._engine, request, noted, None, has_many_files(treebank))
                sources = sentences_in(treebank, noted, "any_heads")
                if not confidence:
                    yield from map(self._with_rules, converter.converted(sources))
                    return
                for tree, chance in converter.with_confidences(sources):
                    yield Parse(self._with_rules(tree), chance)

        self._engine.check_converts()
        if not is_one(treebank):
            return stream()
        if not (results := [*stream()]):
            raise TreeconvError("the sentence has no words to convert")
        return results[0]

    @overload
    def restore(self, trees: One, *, notes: Notes | None = ...) -> Tree: ...
    @overload
    def restore(self, trees: Many, *, notes: Notes | None = ...) -> Iterator[Tree]: ...
    def restore(self, trees: Treebank, *, notes: Notes | None = None) -> Tree | Iterator[Tree]:
        """Add empty elements, their indices, and secondary edges to any parser's trees.

        Args:
            trees: One tree, or a treebank: a path, a folder, an open file, or an iterable of trees.
            notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.

        Returns:
            For one tree, a changed copy. For a treebank, an iterator of copies.

        Raises:
            TreeconvError: The model has not learnt to restore.

        Example:
            >>> model = treeconv.load("english.model")
            >>> "-NONE-" in str(model.restore(model.parse_sentence("a map was found .")))
            True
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
    """Open a model file. It holds no code, so loading it runs none.

    Args:
        path: The path of a model file.

    Returns:
        The `Model`.

    Raises:
        ModelError: The file is no model, is damaged, or needs a newer treeconv.

    Example:
        >>> treeconv.load("english.model").kind
        'phrases'
    """
    return Model(Engine.load(path))
