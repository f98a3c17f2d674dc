"""The job of `treeconv parse`: read text or a treebank's words, and write their parses."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING

from treeconv.encoding.codec import Encoder
from treeconv.encoding.streams import only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.common.losses import fitted
from treeconv.formats.conll.comments import as_further_parse
from treeconv.formats.io.pipes import PAUSE, Pipes
from treeconv.formats.io.reading import broken_sentence_handler
from treeconv.formats.io.source import Input, Inputs
from treeconv.jobs.converting import Convert
from treeconv.keywords import optional_annotations
from treeconv.names import DOCUMENTS, LINES, RUNNING_TEXT_FORMATS
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from regex import Pattern

    from treeconv.parsers.model.engine import Engine, Parse
    from treeconv.parsers.model.preparation import InputTally


@dataclass(kw_only=True, eq=False, repr=False)
class ParseFiles(Convert):
    """The job of `treeconv parse`."""

    engine: "Engine"
    retag: bool = False
    jobs: int = 1
    beam: int | None = None
    nbest: int | None = None
    restore: bool = False
    valid: bool = False
    keep_arcs: bool = False
    arc_confidence: bool = False
    whole: "Pattern[str] | None" = None
    split_multiword_tokens: bool = False
    text_field: str = "text"
    id_field: str | None = None
    keep_fields: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    tally: "InputTally | None" = None  # of a part of a file; see parsing_in_parts.py

    reader_options = ("any_heads",)
    chooses_rules = False
    answers_pipes = True

    def __post_init__(self) -> None:
        self.engine.check_parses()
        self._check_text_flags()
        optional_annotations(self.without)
        if self.keep_arcs:
            if self.source_format in (*RUNNING_TEXT_FORMATS, registry.TOKENIZED_TEXT):
                raise TreeconvError("--keep-arcs is for a treebank's sentences; text has no arcs")
            self.reader_options = ("any_range",)
            self.may_replace_input = False
        if self.valid:
            self.engine.check_parses_ud()
        if self.restore:
            self.engine.check_restores()

    def can_run_in_parts(self) -> bool:
        """Return whether worker processes may share a large file.

        With a network, n-best lists or given arcs, nearly all the time is spent in threads anyway.
        """
        return self.jobs > 1 and not (
            self.engine.spec.neural
            or self.nbest is not None
            or self.keep_arcs
            or self.make_continuous  # it chooses its head rules by the first trees
            or self.source_format == DOCUMENTS
        )

    def _check_text_flags(self) -> None:
        is_running_text = self.source_format in RUNNING_TEXT_FORMATS
        if self.source_format != DOCUMENTS and (
            self.text_field != "text" or self.id_field or self.keep_fields
        ):
            raise TreeconvError("--text-field, --id-field and --keep-field need --from documents")
        if self.whole is not None and not (is_running_text or self.split_multiword_tokens):
            raise TreeconvError("--whole is for untokenized text: --from raw, lines or documents")

    def read(self, inputs: Inputs, notes: Notes, pipes: Pipes | None = None) -> Iterator[Sentence]:
        if self.source_format in RUNNING_TEXT_FORMATS:
            return self._tokenized(inputs, notes, pipes)
        return self.prepared(super().read(inputs, notes, pipes), notes)

    def prepared(
        self, sentences: Iterable[Sentence], notes: Notes, first_number: int = 1
    ) -> Iterator[Sentence]:
        """Return tokenized sentences with the comments and the words that the model calls for."""
        spec = self.engine.spec
        if self.source_format == registry.TOKENIZED_TEXT and spec.tokenizer and not spec.phrases:
            sentences = _with_ids_and_texts(sentences, first_number)
        if self.split_multiword_tokens:
            from treeconv.parsers.model.texts import with_multiword_tokens

            return with_multiword_tokens(sentences, self.engine.tokenizer(self.whole), notes)
        return iter(sentences)

    def _tokenized(self, inputs: Inputs, notes: Notes, pipes: Pipes | None) -> Iterator[Sentence]:
        from treeconv.formats.io.documents import DocumentReader
        from treeconv.parsers.model.texts import TextReader

        reader = TextReader(self.engine.tokenizer(self.whole), notes, self.encoding, pipes)
        if self.source_format != DOCUMENTS:
            return reader.from_files(inputs, self.source_format == LINES)
        documents = DocumentReader(self.text_field, self.id_field, self.keep_fields, notes)
        on_error = broken_sentence_handler(self.skip_bad, notes)
        return reader.from_document_files(inputs, documents, on_error)

    def format_for_file(self, file: Input) -> str:
        if self.source_format in RUNNING_TEXT_FORMATS:
            return self.to or self.default_format(None)
        return super().format_for_file(file)

    def default_format(self, source: str | None) -> str:
        """Return the model's format, or the input's if that has more than the usual columns."""
        spec = self.engine.spec
        if self.arc_confidence:
            return registry.RECORDS if spec.phrases else registry.DEFAULT_FOR_DEPENDENCIES
        traits = registry.traits_of(source)
        if traits.has_further_columns and traits.holds_phrases == bool(spec.phrases):
            return traits.name
        if registry.traits_of(spec.format).names_its_columns:
            return registry.DEFAULT_FOR_DEPENDENCIES
        return registry.written_as(spec.format, bool(spec.phrases))

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        from treeconv.parsers.model.requests import Request

        assert format is not None
        encoder = None
        phrases, rules = self.engine.spec.phrases, self.engine.head_rules()
        if phrases and rules and not registry.lookup(format).holds_phrases:
            encoder = Encoder(rules, phrases.scheme)
        if self.arc_confidence:
            _check_holds_confidences(format)
        request = Request(
            *(self.retag, self.jobs, self.beam, format, self.restore, self.valid),
            *(self.keep_arcs, self.arc_confidence, optional_annotations(self.without)),
            on_error=broken_sentence_handler(self.skip_bad, notes),
        )
        options = request, notes
        if self.nbest is None:
            parsed = self.engine.parsed(sentences, *options, self.tally)
            return map(encoder.encode, filter(len, only_phrases(parsed))) if encoder else parsed
        return (
            annotated(parse, rank, format, encoder, notes)
            for parses in self.engine.ranked(sentences, self.nbest, *options)
            for rank, parse in enumerate(parses, 1)
        )


def _check_holds_confidences(format: str) -> None:
    if (
        format != registry.DEFAULT_FOR_DEPENDENCIES
        and not registry.lookup(format).holds_other_formats
    ):
        raise TreeconvError(
            f"{format} has no place for --arc-confidence; give --to jsonl or --to conllu"
        )


def _with_ids_and_texts(sentences: Iterable[Sentence], first_number: int) -> Iterator[Sentence]:
    """Add `# sent_id` and `# text`, which Universal Dependencies requires."""
    numbers = count(first_number)
    for sentence in sentences:
        assert isinstance(sentence, DependencyTree)
        if sentence is not PAUSE:
            text = " ".join(sentence.words)
            sentence = sentence._with_comment(f"# sent_id = {next(numbers)}\n# text = {text}")
        yield sentence


def annotated(
    parse: "Parse", rank: int, format: str, encoder: Encoder | None, notes: Notes
) -> Sentence:
    """Return a parse with its rank and confidence, in the place that the format has for such
    things.
    """
    tree, confidence = parse.tree, f"{parse.confidence:.4f}"
    if encoder and isinstance(tree, Tree):
        tree = encoder.encode(tree)
    traits = registry.lookup(format)
    if isinstance(tree, DependencyTree):
        tree = tree if rank == 1 else as_further_parse(tree, rank)
        tree = tree._with_comment(f"# rank = {rank}\n# confidence = {confidence}")
    elif not traits.holds_other_formats:
        assert isinstance(tree, Tree)
        tree = fitted(tree, format, notes)
        tree.format = format
    if traits.parse_annotator:
        registry.load(traits.parse_annotator)(tree, rank, confidence)
    return tree
