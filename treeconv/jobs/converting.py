"""The jobs that turn treebank files into other files: encode, decode, convert and restore."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from treeconv.encoding import reshaping
from treeconv.encoding.codec import Decoder
from treeconv.encoding.rule_sets import Heads, with_rules
from treeconv.encoding.streams import as_trees, decode_all, only_dependencies, only_phrases
from treeconv.errors import InputError, TreeconvError
from treeconv.formats import registry
from treeconv.formats.io.output import Output, Sink
from treeconv.formats.io.pipes import Pipes
from treeconv.formats.io.reading import (
    broken_sentence_handler,
    open_reader,
    peek,
    read_files,
    sentences_of,
)
from treeconv.formats.io.source import Input, Inputs, Source
from treeconv.heads.samples import sampled
from treeconv.jobs.writing import check_layout, format_for, write_all
from treeconv.notes import Notes, Progress
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from treeconv.parsers.model.engine import Engine

_UNSET = None, 1, False
_LOSSY = (
    "plain dependencies are lossy: phrases and empty elements are dropped, and decode cannot bring "
    "them back"
)


@dataclass(kw_only=True, eq=False, repr=False)
class Convert:
    """The job that converts from one format to another. The other jobs add a step in between."""

    source_format: str | None = None
    encoding: str | None = None
    skip_bad: bool = False
    to: str | None = None
    layout: str = "line"
    make_continuous: bool = False
    scheme: str = "spine"
    heads: Heads = "auto"
    strip: tuple[str, ...] = ()
    trees_only: bool = False
    attach_punctuation: bool = False
    binarize: bool = False
    horizontal: int | None = None
    vertical: int = 1
    collapse_unary: bool = False
    unbinarize: bool = False
    plain: bool = False
    token_ranges: bool = False

    chooses_rules = True
    reader_options = ()  # type: tuple[str, ...]
    writes_phrases = None  # type: bool | None
    decodes = False
    may_replace_input = True
    answers_pipes = False  # whether it writes each result as soon as a pipe has given its input

    def __post_init__(self) -> None:
        check_layout(self.layout)
        reshaping.check_markovization(self.horizontal, self.vertical)
        reshaping.check_strippable(self.strip)
        if not self.binarize and (self.horizontal, self.vertical, self.collapse_unary) != _UNSET:
            raise TreeconvError("--horizontal, --vertical and --collapse-unary need --binarize")
        if self.binarize and (self.unbinarize or self.plain):
            raise TreeconvError("--binarize cannot go with --unbinarize or --plain")
        if self.plain:
            self.writes_phrases = False

    @property
    def reshapes(self) -> bool:
        flags = self.attach_punctuation, self.binarize, self.unbinarize, self.plain
        return bool(self.strip) or any(flags)

    def read(self, inputs: Inputs, notes: Notes, pipes: Pipes | None = None) -> Iterator[Sentence]:
        on_error = broken_sentence_handler(self.skip_bad, notes)
        sentences = read_files(
            inputs,
            notes,
            self.source_format,
            self.encoding,
            on_error,
            self.reader_options,
            keeps_text=self.layout == "keep",
            pipes=pipes,
        )
        return sampled(sentences) if self.chooses_rules else sentences

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        """Return the sentences as they are to be written. `format` is that of the output."""
        if not self.reshapes:
            return sentences
        trees = as_trees(sentences, notes, format)
        if self.unbinarize:
            trees = reshaping.unbinarized(trees, notes)
        if self.strip:
            trees = reshaping.stripped(trees, self.strip, notes)
        if self.attach_punctuation:
            trees = reshaping.with_punctuation_attached(trees, notes)
        if self.make_continuous and (self.binarize or self.plain):  # they go by the final tree
            trees = (
                rules.made_continuous(tree, notes) for tree, rules in with_rules(trees, self.heads)
            )
        if self.binarize:
            options = self.horizontal, self.vertical, self.collapse_unary, self.heads
            return reshaping.binarized(trees, *options, notes)
        if self.plain:
            if _LOSSY not in notes.notices:
                notes.notice(_LOSSY)
            return reshaping.made_plain(trees, self.heads, notes)
        return trees

    def default_format(self, source: str | None) -> str | None:
        """Return the format to write for the input format `source` when none is asked for.

        None stands for the sentences' own format.
        """
        return registry.DEFAULT_FOR_DEPENDENCIES if self.plain else None

    def format_for_file(self, file: Input) -> str:
        """Return the format that `run` would write for this input alone, if it can be
        read at all.
        """
        if format := self.to or (self.chooses_rules and self.default_format(None)):
            return format
        reader = open_reader(Source(file, self.encoding, Notes()), self.source_format)
        first = None
        if not registry.lookup(reader.format).holds_phrases:  # a comment may tell more
            with suppress(InputError):
                first, _ = peek(sentences_of(reader, Notes(), lambda _: None))
        if format := self.default_format(reader.format):
            return format
        if isinstance(first, DependencyTree) and (self.decodes or self.reshapes):
            return Decoder(Notes()).decode(first).format or registry.DEFAULT_FOR_PHRASES
        if self.writes_phrases and not registry.lookup(reader.format).holds_phrases:
            return registry.DEFAULT_FOR_PHRASES
        return registry.written_as(reader.format, registry.lookup(reader.format).holds_phrases)

    def run(
        self, inputs: Inputs, output: Output, notes: Notes, progress: Progress | None = None
    ) -> int:
        pipes = Pipes() if self.answers_pipes else None
        return self.write(self.read(inputs, notes, pipes), output, notes, progress, pipes)

    def output_format(self, output: Output, first: Sentence | None) -> str | None:
        """Return the format to write, if it is known before the sentences are transformed."""
        default = self.default_format(None if first is None else first.format)
        return format_for(output, self.to, default)

    def write(
        self,
        sentences: Iterable[Sentence],
        output: Output,
        notes: Notes,
        progress: Progress | None = None,
        pipes: Pipes | None = None,
        sink: Sink | None = None,
    ) -> int:
        """Transform the sentences that `read` has given, and write them as `write_all` does."""
        first, sentences = peek(sentences)
        default = self.default_format(None if first is None else first.format)
        format = self.output_format(output, first)
        traits = registry.lookup(format) if format else None
        if traits and not (
            self.writes_phrases in (None, traits.holds_phrases) or traits.holds_other_formats
        ):
            kind = "phrase structure" if self.writes_phrases else "dependencies"
            raise TreeconvError(f"this command writes {kind}, which {format} cannot hold")
        results = self.transform(sentences, format, notes)
        return write_all(
            progress.count(results) if progress else results,
            output,
            self.to or (format if default else None),
            notes,
            make_continuous=self.make_continuous,
            scheme=self.scheme,
            heads=self.heads,
            trees_only=self.trees_only,
            layout=self.layout,
            encodes=self.writes_phrases is False,
            token_ranges=self.token_ranges,
            pipes=pipes,
            sink=sink,
            on_error=broken_sentence_handler(self.skip_bad, notes),
        )


@dataclass(kw_only=True, eq=False, repr=False)
class Encode(Convert):
    """The job of `treeconv encode`."""

    writes_phrases = False

    def default_format(self, source: str | None) -> str:
        return registry.DEFAULT_FOR_DEPENDENCIES

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        first, sentences = peek(sentences)  # the writer checks the others
        checked = sentences if isinstance(first, Tree) else only_phrases(sentences)
        return super().transform(checked, format, notes)


@dataclass(kw_only=True, eq=False, repr=False)
class Decode(Convert):
    """The job of `treeconv decode`."""

    reader_options = ("any_heads",)
    writes_phrases = decodes = True

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        trees = decode_all(only_dependencies(sentences), Decoder(notes, format))
        return super().transform(trees, format, notes)


@dataclass(kw_only=True, eq=False, repr=False)
class Restore(Convert):
    """The job of `treeconv restore`."""

    engine: "Engine"

    reader_options = ("any_heads",)
    decodes = True

    def __post_init__(self) -> None:
        self.engine.check_restores()

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        return self.engine.restored(as_trees(sentences, notes, format), notes)
