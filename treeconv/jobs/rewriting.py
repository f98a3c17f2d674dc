"""The jobs that turn treebank files into other files: encode, decode, convert and parse."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from treeconv.encoding.codec import Decoder, Encoder
from treeconv.encoding.heads import HeadRules
from treeconv.encoding.rule_sets import Heads
from treeconv.encoding.streams import as_trees, decode_all, only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.losses import fitted
from treeconv.formats.output import Output
from treeconv.formats.reading import peek, read_files, skipper
from treeconv.formats.source import Inputs
from treeconv.jobs.writing import format_for, write_all
from treeconv.names import STRIPPABLE
from treeconv.notes import Notes, Progress
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.transforms import strip

if TYPE_CHECKING:
    from treeconv.parsers.model import Model, Parse


@dataclass(kw_only=True)
class Convert:
    """From one format to another. The other jobs add a step in between."""

    source_format: str | None = None
    encoding: str | None = None
    skip_bad: bool = False
    to: str | None = None
    make_continuous: bool = False
    scheme: str = "spine"
    heads: Heads = "auto"
    strip: tuple[str, ...] = ()

    reader_options = ()  # type: tuple[str, ...]
    writes_phrases = None  # type: bool | None

    def read(self, inputs: Inputs, notes: Notes) -> Iterator[Sentence]:
        on_error = skipper(self.skip_bad, notes)
        return read_files(
            inputs, notes, self.source_format, self.encoding, on_error, self.reader_options
        )

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        if unknown := set(self.strip) - set(STRIPPABLE):
            raise TreeconvError(
                f"cannot strip {min(unknown)!r}; choose from {', '.join(STRIPPABLE)}"
            )
        if not self.strip:
            return sentences
        return (strip(tree, self.strip, notes) for tree in as_trees(sentences, notes, format))

    def own_format(self) -> str | None:
        """What is written when nothing else is asked for; None for the sentences' own format."""
        return None

    def format_for_file(self, file: Inputs) -> str:
        """The format that `run` would write for this input alone."""
        if format := self.to or self.own_format():
            return format
        first, _ = peek(self.transform(self.read(file, Notes()), None, Notes()))
        if first is None or first.format in (None, "text"):
            return "export" if isinstance(first, Tree) else "conllu"
        return str(first.format)

    def run(
        self, inputs: Inputs, output: Output, notes: Notes, progress: Progress | None = None
    ) -> int:
        sentences = self.read(inputs, notes)
        format = format_for(output, self.to, self.own_format())
        if format and self.writes_phrases not in (None, registry.lookup(format).phrases):
            kind = "phrase structure" if self.writes_phrases else "dependencies"
            raise TreeconvError(f"this command writes {kind}, which {format} cannot hold")
        results = self.transform(sentences, format, notes)
        return write_all(
            progress.count(results) if progress else results,
            output,
            self.to or (format if self.own_format() else None),
            notes,
            make_continuous=self.make_continuous,
            scheme=self.scheme,
            heads=self.heads,
            on_error=skipper(self.skip_bad, notes),
        )


@dataclass(kw_only=True)
class Encode(Convert):
    writes_phrases = False

    def own_format(self) -> str:
        return "conllu"

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        return super().transform(only_phrases(sentences), format, notes)


@dataclass(kw_only=True)
class Decode(Convert):
    reader_options = ("any_heads",)
    writes_phrases = True

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        trees = decode_all(only_dependencies(sentences), Decoder(notes, format))
        return super().transform(trees, format, notes)


@dataclass(kw_only=True)
class ParseFiles(Convert):
    model: "Model"
    retag: bool = False
    jobs: int = 1
    beam: int | None = None
    nbest: int | None = None

    reader_options = ("any_heads",)

    def own_format(self) -> str:
        return self.model.format

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        assert format is not None
        encoder = None
        phrases = self.model._description.get("phrases")
        if phrases and not registry.lookup(format).phrases:
            encoder = Encoder(HeadRules(*phrases["heads"]), phrases["scheme"])
        options = self.retag, self.jobs, self.beam, notes, format
        if self.nbest is None:
            parsed = self.model._parsed(sentences, *options)
            return map(encoder.encode, filter(len, only_phrases(parsed))) if encoder else parsed
        return (
            _annotated(parse, rank, format, encoder, notes)
            for parses in self.model._ranked(sentences, self.nbest, *options)
            for rank, parse in enumerate(parses, 1)
        )


def _annotated(
    parse: "Parse", rank: int, format: str, encoder: Encoder | None, notes: Notes
) -> Sentence:
    """A parse with its rank and confidence, in the place that the format has for such things."""
    tree, confidence = parse.tree, f"{parse.confidence:.4f}"
    if encoder and isinstance(tree, Tree):
        tree = encoder.encode(tree)
    if isinstance(tree, DependencyTree):
        return tree._with_comment(f"# rank = {rank}\n# confidence = {confidence}")
    assert isinstance(tree, Tree)
    tree = fitted(tree, format, notes)
    tree.format = format
    remark = f"%% rank={rank} confidence={confidence}"
    if format in ("tiger", "alpino"):
        tree._meta.update({"@rank": str(rank), "@confidence": confidence})
    else:
        tree._meta.update({"bos": remark} if format == "export" else {"comment": f"\t{remark}"})
    return tree
