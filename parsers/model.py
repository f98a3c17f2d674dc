"""A trained parser."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from treeconv.encoding.codec import Decoder
from treeconv.errors import ModelError, TreeconvError
from treeconv.formats import registry
from treeconv.formats.output import Output, open_output
from treeconv.formats.reading import Treebank, sentences_in
from treeconv.notes import Notes, noting
from treeconv.parsers import model_file
from treeconv.parsers.inputs import ANNOTATIONS, annotated, forget_annotation, unparsed
from treeconv.parsers.parts import Description, Parts, Tables
from treeconv.parsers.pipeline import LONGEST, Pipeline
from treeconv.parsers.ranking import MAX_NBEST, Ranked, Ranker
from treeconv.parsers.threads import in_threads
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.transforms import with_whole_tags

if TYPE_CHECKING:
    from nltk.parse.api import ParserI

Words: TypeAlias = Sentence | str | Sequence[str] | Sequence[tuple[str, str]]
Batch: TypeAlias = list[DependencyTree]
_T = TypeVar("_T")

_MAX_THREADS = 1024
_BATCH_WORDS = 12_000  # with a beam of 1; enough that threads seldom wait for the GIL


class Parse(NamedTuple):
    """For the first parse, `confidence` estimates the chance that all heads or brackets are right.

    The later ones share what is left of 1.
    """

    tree: Sentence
    confidence: float


class Request(NamedTuple):
    retag: bool = False
    jobs: int = 1
    beam: int | None = None
    target: str | None = None  # the format that a command writes

    def threads(self) -> range:
        if self.jobs < 1 or not (self.beam is None or 1 <= self.beam <= 4096):
            raise TreeconvError("the number of jobs must be at least 1, and the beam 1 to 4096")
        return range(min(self.jobs, _MAX_THREADS))


def _batches(sentences: Iterable[DependencyTree], size: int) -> Iterator[Batch]:
    batch: Batch = []
    words = 0
    for sentence in sentences:
        batch.append(sentence)
        words += len(sentence) + 1
        if words >= size:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch


class Model:
    """A tagger, a parser and a labeller; from `train` or `load`. Threads can share one."""

    def __init__(self, description: Description, tables: Tables) -> None:
        self._description, self._tables = description, tables
        self._parts = Parts(description, tables)
        self._parts.pipeline()  # a description that cannot work should fail here

    def __reduce__(self) -> tuple[object, ...]:
        return _from_bytes, (model_file.serialized(self._description, self._tables), "model")

    def __repr__(self) -> str:
        return f"<Model for {self.kind}, {self._description['parser']['system']}>"

    @property
    def kind(self) -> str:
        """What it parses into: "phrases" or "dependencies"."""
        return "phrases" if "phrases" in self._description else "dependencies"

    @property
    def format(self) -> str:
        """The format of the treebank that it was trained on."""
        return str(self._description["format"])

    def save(self, path: Output) -> None:
        with open_output(path) as sink:
            sink(model_file.serialized(self._description, self._tables))

    def as_nltk(self) -> "ParserI":
        """This model as an NLTK parser, which yields nltk.Tree or nltk.DependencyGraph."""
        from treeconv.parsers.nltk_parser import NltkParser

        return NltkParser(self)

    def parse_sentence(self, words: Words, *, retag: bool = False) -> Sentence:
        """Parse tokenized text, a list of words or of (word, tag), or a sentence's words."""
        return next(iter([*self.parse(_sentence(words), retag=retag)]))

    def nbest(self, words: Words, k: int = 5, *, retag: bool = False) -> list[Parse]:
        """Up to `k` different parses of one sentence, that of `parse_sentence` first."""
        with noting(None) as notes:
            return next(iter([*self._ranked([_sentence(words)], k, Request(retag), notes)]))

    def parse(
        self,
        treebank: Treebank,
        *,
        retag: bool = False,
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
            yield from self._parsed(sentences, Request(retag, jobs, beam), notes)

    def _parsed(
        self, sentences: Iterable[Sentence], request: Request, notes: Notes
    ) -> Iterator[Sentence]:
        def work(pipeline: Pipeline, batch: Batch) -> Batch:
            pipeline.parse(batch)
            return batch

        own = [self._parts.pipeline(request.beam) for _ in request.threads()]
        workers = [(partial(work, pipeline), [pipeline]) for pipeline in own]
        finish = self._finisher(notes, request.target)
        for batch in self._run(self._inputs(sentences, request, notes), workers, notes):
            yield from map(finish, batch)

    def _ranked(
        self, sentences: Iterable[Sentence], k: int, request: Request, notes: Notes
    ) -> Iterator[list[Parse]]:
        if not 1 <= k <= MAX_NBEST:
            raise TreeconvError(f"the number of parses must be from 1 to {MAX_NBEST}")
        if "brackets" in self._description and "calibration" not in self._description:
            notes.notice(
                "warning: the confidences are not calibrated, as the model's training was stopped "
                "or had no dev data"
            )

        def work(ranker: Ranker, batch: Batch) -> list[Ranked]:
            return [ranker.ranked(sentence) for sentence in batch]

        own = [
            Ranker(self._parts, request.beam, k, self._finisher(Notes(), request.target))
            for _ in request.threads()
        ]
        workers = [(partial(work, ranker), ranker.pipelines) for ranker in own]
        finish = self._finisher(notes, request.target)
        for batch in self._run(self._inputs(sentences, request, notes), workers, notes):
            for parses in batch:
                yield [Parse(finish(parse), confidence) for parse, confidence in parses]

    def _inputs(
        self, sentences: Iterable[Sentence], request: Request, notes: Notes
    ) -> Iterator[DependencyTree]:
        phrases = self._description.get("phrases")
        is_first_release = phrases is not None and "parted_tags" not in phrases
        if is_first_release and self.format in ("penn", "discbracket"):
            sentences = map(with_whole_tags, sentences)  # as it saw them in training
        in_columns = request.target is not None and not registry.lookup(request.target).phrases
        copied = 0
        for sentence in map(unparsed, sentences):
            if request.retag:  # such models' trees are to stay as they were, lemmas and all
                dropped = forget_annotation(sentence, is_first_release and not in_columns)
                notes.count("empty nodes of the input dropped, with its DEPS", dropped)
            elif in_columns:
                copied |= annotated(sentence)
            yield sentence
        names = [name for i, name in enumerate(ANNOTATIONS) if copied >> i & 1]
        if "DEPS" in names and (phrases or self._parts.enhancer):
            names.remove("DEPS")
        if {*names} - {"UPOS", "XPOS"}:
            notes.notice(
                f"copied from the input, not predicted: {', '.join(names)}; --retag copies none"
            )

    def _finisher(self, notes: Notes, target: str | None) -> Callable[[DependencyTree], Sentence]:
        phrases = self._description.get("phrases")
        if phrases is None:
            return lambda parsed: parsed
        continuous = self.format == "penn" or (target == "penn" and phrases["continuous"])
        decoder = Decoder(notes, "penn" if continuous else "export", bare=True)

        def finish(parsed: DependencyTree) -> Tree:
            tree = decoder.decode(parsed)
            tree.format, tree._document = self.format, None
            tree._meta = dict(phrases["meta"])
            if phrases["root"]:
                tree._set(0, phrases["root"])
            return tree

        return finish

    def _run(
        self,
        sentences: Iterable[DependencyTree],
        workers: Sequence[tuple[Callable[[Batch], _T], list[Pipeline]]],
        notes: Notes,
    ) -> Iterator[_T]:
        """The result for each batch, in order. A worker comes with its pipelines, widest last."""
        calls, pipelines = [call for call, _ in workers], [own for _, own in workers]
        batches = _batches(sentences, _BATCH_WORDS // pipelines[0][-1].search.width)
        if len(calls) == 1:
            yield from map(calls[0], batches)
        else:
            yield from in_threads(calls, batches, [p.work for own in pipelines for p in own])
        _tell_of([own[0] for own in pipelines], notes)


def _tell_of(pipelines: list[Pipeline], notes: Notes) -> None:
    given, unknown, ignored = (
        sum(getattr(pipeline.tags, name) for pipeline in pipelines)
        for name in ("given", "unknown", "ignored")
    )
    if 2 * (unknown + ignored) > given:
        result = "so the parses will be poor; --retag uses the model's own tags"
        notes.notice(
            f"warning: {unknown + ignored} of the input's {given} tags are unknown to the model, "
            + (result if unknown > ignored else "which parsed without them")
        )
    cut = sum(pipeline.sentences_cut for pipeline in pipelines)
    notes.count(f"sentences of more than {LONGEST} words parsed in pieces", cut)


def _sentence(words: Words) -> Sentence:
    if isinstance(words, Sentence):
        return words
    items = words.split() if isinstance(words, str) else words
    pairs = [(item, None) if isinstance(item, str) else item for item in items]
    return DependencyTree([pair[0] for pair in pairs], [pair[1] for pair in pairs])


def _from_bytes(data: bytes | memoryview, name: str) -> Model:
    try:
        model = Model(*model_file.deserialized(data, name))
        list(model.parse(DependencyTree(["word"]), notes=Notes()))  # fail now, not amid a job
        return model
    except ModelError:
        raise
    except (
        TreeconvError,
        ValueError,
        TypeError,
        LookupError,
        ArithmeticError,
        AssertionError,
        AttributeError,
    ) as error:
        raise ModelError(f"{name}: the model's parts do not fit together ({error})") from None


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model file. Raises ModelError if it is damaged or too new."""
    return _from_bytes(model_file.file_contents(path), os.fspath(path))
