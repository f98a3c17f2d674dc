"""Run a model: take sentences of any kind, in batches and on threads, and give finished parses."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar, cast

from treeconv.encoding.codec import Decoder
from treeconv.errors import ModelError, SentenceError, TreeconvError
from treeconv.formats import registry
from treeconv.formats.io.output import Output, open_output
from treeconv.formats.io.pipes import PAUSE, between_pauses
from treeconv.formats.io.protection import Content
from treeconv.formats.io.reading import OnError
from treeconv.formats.registry import CONTINUOUS_BRACKETS, DEFAULT_FOR_PHRASES, traits_of
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes, counted
from treeconv.parsers.core.layout import MAX_LENGTH
from treeconv.parsers.core.records import Tables
from treeconv.parsers.core.threads import in_threads
from treeconv.parsers.features.normalizing import normalize_forms, restore_spelling
from treeconv.parsers.model import file
from treeconv.parsers.model.arc_confidence import add_confidences
from treeconv.parsers.model.arc_estimators import ArcEstimators, usual_estimators
from treeconv.parsers.model.assembly import Assembly
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.given import GIVEN_PHRASES, ConstraintReader
from treeconv.parsers.model.inputs import (
    ANNOTATIONS,
    annotated,
    copy_for_parsing,
    forget_annotation,
)
from treeconv.parsers.model.pipeline import CONSTRAINTS, EVIDENCE, Pipeline
from treeconv.parsers.scorers.neural.interface import Reader
from treeconv.parsers.search.description import MAX_WIDTH
from treeconv.trees.confidences import forget_confidences
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.transforms import with_whole_tags

if TYPE_CHECKING:
    from regex import Pattern

    from treeconv.parsers.passes.restoring.restorer import Restorer
    from treeconv.parsers.passes.tokenizer.sentences import Tokenizer

Batch: TypeAlias = list[DependencyTree]
Finisher: TypeAlias = Callable[[DependencyTree], Sentence]
_T = TypeVar("_T")

_MAX_THREADS = 1024
_MAX_IDLE = 8  # pipelines that are kept for later calls
# Batches for a beam of 1: one that stays in the cache, and one that seldom waits for the GIL.
_BATCH_WORDS, _THREAD_WORDS = 3000, 12_000
_NEURAL_WORDS = 8000  # enough to find sentences of like length
_MISFITS = TreeconvError, ValueError, TypeError, LookupError, ArithmeticError


class Parse(NamedTuple):
    """One entry of an n-best list, as `Model.nbest` returns it.

    Attributes:
        tree: The parse.
        confidence: For the first parse, the estimated probability that it is wholly right. For
            later ones it only ranks them.
    """

    tree: Sentence
    confidence: float


class Request(NamedTuple):
    """The options of one call to the parser."""

    retag: bool = False
    jobs: int = 1
    beam: int | None = None
    target: str | None = None  # the format that a command writes
    restore: bool = False
    valid: bool = False  # whether parses must obey the rules of Universal Dependencies
    keep_arcs: bool = False
    arc_confidence: bool = False
    is_training: bool = False  # whether the sentences are the partial trees of a treebank
    on_error: OnError = None  # for a sentence whose given arcs contradict each other

    @property
    def pipeline_options(self) -> tuple[bool, bool, bool]:
        return bool(self.valid), bool(self.keep_arcs), bool(self.arc_confidence)


class Engine:
    """A loaded model, which keeps idle pipelines for later calls. Threads can share one."""

    def __init__(self, spec: ModelSpec, tables: Tables, reader: Reader | None = None) -> None:
        self.spec, self.tables, self.assembly = spec, tables, Assembly(spec, tables, reader)
        self._idle: dict[tuple[bool, ...], list[Pipeline]] = defaultdict(list)
        # A description that cannot work fails here.
        self._idle[Request().pipeline_options].append(self.assembly.pipeline())
        self._idle_restorers: list[Restorer] = []
        self.version = file.version_for(spec)  # or that of the file that it is from

    @classmethod
    def from_bytes(cls, data: bytes | memoryview, name: str) -> "Engine":
        try:
            spec, tables, version = file.deserialize(data, name)
            engine = cls(spec, tables)
            engine.version = version
            engine.head_rules()
            [*engine.parsed([DependencyTree(["word"])], Request(), Notes())]  # not amid a job
            return engine
        except ModelError:
            raise
        except _MISFITS as error:
            raise ModelError(f"{name}: the model's parts do not fit together ({error})") from None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Engine":
        return cls.from_bytes(file.contents(path), os.fspath(path))

    def __reduce__(self) -> tuple[object, ...]:
        return Engine.from_bytes, (self.to_bytes(), "model")

    def to_bytes(self) -> bytes:
        return file.serialize(self.spec, self.tables)

    def save(self, path: Output) -> None:
        with open_output(path, Content.MODEL) as sink:
            sink(self.to_bytes())

    @cached_property
    def arc_estimators(self) -> ArcEstimators:
        spec = self.spec
        return spec.arc_confidence or usual_estimators(bool(spec.phrases), bool(spec.word_network))

    def head_rules(self) -> HeadRules | None:
        phrases = self.spec.phrases
        return HeadRules(phrases.head_rules, "the model's head rules") if phrases else None

    def check_parses(self) -> None:
        if self.spec.source is not None:
            raise ModelError(
                "the model converts trees to another scheme, and cannot parse bare words: use "
                "`treeconv convert IN --model MODEL` (Model.convert), or train without --source"
            )

    def check_parses_ud(self) -> None:
        from treeconv.parsers.passes.validity.rules import is_universal

        labels = next((each.labels for each in self.spec.passes if hasattr(each, "labels")), ())
        if self.spec.phrases or not is_universal(labels):
            found = (
                "phrase structure" if self.spec.phrases else ", ".join(labels[:8]) + " and so on"
            )
            raise ModelError(
                f"--valid is for a model of Universal Dependencies, but this one has learnt {found}"
            )

    def check_converts(self) -> None:
        if self.spec.source is None:
            raise ModelError(
                "the model is a parser, which reads no source trees: use `treeconv parse MODEL IN` "
                "(Model.parse), or train a converter with `treeconv train TARGET --source SOURCE`"
            )

    def tokenizer(self, whole: "Pattern[str] | None" = None) -> "Tokenizer":
        """Return a new tokenizer for one thread. Pass its sentences to `parsed` or `ranked`."""
        self.check_parses()
        if self.spec.tokenizer is None:
            raise ModelError(
                "the model was trained by an earlier treeconv and has no tokenizer: train it anew, "
                "or give it tokenized text (--from text)"
            )
        try:
            return self.assembly.tokenizer(self.spec.tokenizer, whole)
        except _MISFITS as error:
            raise ModelError(f"the model's tokenizer does not fit together ({error})") from None

    def check_restores(self) -> None:
        if self.spec.restorer is None:
            cause = "its treebank had no empty elements or secondary edges"
            if self.spec.phrases is None:
                cause = "it parses into dependencies"
            elif self.spec.tokenizer is None and self.spec.source is None:
                cause = "it was trained by an earlier treeconv; train it anew"
            raise ModelError(f"the model has not learnt to restore: {cause}")

    def restored(self, trees: Iterable[Tree], notes: Notes) -> Iterator[Tree]:
        with self._restorer() as restorer:
            for tree in trees:
                yield restorer.restore(tree, notes)

    @contextmanager
    def _restorer(self) -> Iterator["Restorer"]:
        self.check_restores()
        try:
            restorer = self._idle_restorers.pop()
        except IndexError:
            spec, rules = self.spec.restorer, self.head_rules()
            assert spec and rules
            try:
                restorer = self.assembly.restorer(spec, rules)
            except _MISFITS as error:
                raise ModelError(f"the model's restorer does not fit together ({error})") from None
        yield restorer
        if len(self._idle_restorers) < _MAX_IDLE:
            self._idle_restorers.append(restorer)

    @contextmanager
    def _finishing(self, request: Request, notes: Notes) -> Iterator[Finisher]:
        finish = self.finisher(notes, request.target)
        if request.keep_arcs or request.arc_confidence:
            finish = partial(self._finish_with_extras, finish)
        if request.arc_confidence and not self.spec.arc_confidence:
            notes.notice(
                "warning: the confidences of arcs are not calibrated, as the model is of an "
                "earlier treeconv or had no dev data; `train --start` calibrates them"
            )
        if not request.restore:
            yield finish
            return
        with self._restorer() as restorer:
            is_bare = not request.keep_arcs
            yield lambda parsed: restorer.restore(cast(Tree, finish(parsed)), notes, is_bare)

    def _finish_with_extras(self, finish: Finisher, parsed: DependencyTree) -> Sentence:
        """Finish a parse that carries constraints or evidence, and leave it without them."""
        finished = finish(parsed)
        if EVIDENCE in parsed._meta:
            add_confidences(parsed, finished, self.arc_estimators)
        carried = CONSTRAINTS, EVIDENCE
        parsed._meta = {key: value for key, value in parsed._meta.items() if key not in carried}
        return finished

    def parsed(
        self, sentences: Iterable[Sentence], request: Request, notes: Notes
    ) -> Iterator[Sentence]:
        def work(pipeline: Pipeline, batch: Batch) -> Batch:
            pipeline.parse(batch)
            return batch

        with (
            self._finishing(request, notes) as finish,
            self._pipelines(request, notes) as pipelines,
        ):
            inputs = self._inputs(sentences, request, notes)
            workers = [partial(work, thread_pipeline) for thread_pipeline in pipelines]
            for batch in self._run(workers, inputs, pipelines[0].search.width, pipelines):
                yield from map(finish, batch)

    def ranked(
        self, sentences: Iterable[Sentence], k: int, request: Request, notes: Notes
    ) -> Iterator[list[Parse]]:
        from treeconv.parsers.model.ranking import MAX_NBEST, Ranker

        if not 1 <= k <= MAX_NBEST:
            raise TreeconvError(f"the number of parses must be from 1 to {MAX_NBEST}")
        if self.spec.confidence is None:
            notes.notice(
                "warning: the confidences are not calibrated, as the model's training was stopped "
                "or had no dev data"
            )
        with (
            self._finishing(request, notes) as finish,
            self._pipelines(request, notes) as pipelines,
        ):
            rankers = [
                Ranker(self.spec, thread_pipeline, k, self.finisher(Notes(), request.target))
                for thread_pipeline in pipelines
            ]
            inputs = self._inputs(sentences, request, notes)
            workers = [ranker.ranked for ranker in rankers]
            for batch in self._run(workers, inputs, rankers[0].searches[-1].width, pipelines):
                for parses in batch:
                    yield [Parse(finish(parse), confidence) for parse, confidence in parses]

    def finisher(self, notes: Notes, target: str | None) -> Finisher:
        """Return a function that turns a labelled parse into a sentence of the treebank's kind."""
        phrases, format = self.spec.phrases, self.spec.format
        finish_words = self._words_finisher()
        if phrases is None:
            return finish_words
        target = format if traits_of(target).holds_other_formats else target
        continuous = not traits_of(format).holds_gaps or (
            phrases.continuous and not traits_of(target).holds_gaps
        )
        decoder = Decoder(
            notes, CONTINUOUS_BRACKETS if continuous else DEFAULT_FOR_PHRASES, bare=True
        )

        def finish(parsed: DependencyTree) -> Tree:
            tree = decoder.decode(finish_words(parsed))
            tree.format, tree._document = format, None
            tree._meta = dict(phrases.meta)
            if (provenance := tree._provenance) and provenance.text and not provenance.words:
                tree._provenance = provenance._replace(words=tuple(tree.words))
            if phrases.root:
                tree._set(0, phrases.root)
            given = parsed._meta.get(GIVEN_PHRASES)
            return given.completed(tree) if given else tree

        return finish

    def _words_finisher(self) -> Callable[[DependencyTree], DependencyTree]:
        """Return a function that gives the words of a parse their final columns, in place."""
        if self.spec.source is None:
            return restore_spelling
        from treeconv.parsers.conversion.shared_columns import ColumnCopier

        copier = ColumnCopier(self.spec.source.shared_columns)
        return lambda parsed: copier.copy_into(restore_spelling(parsed))

    @contextmanager
    def _pipelines(self, request: Request, notes: Notes) -> Iterator[list[Pipeline]]:
        """Yield a pipeline for each thread.

        If the request runs to its end, they are kept for reuse.
        """
        if request.jobs < 1 or not (request.beam is None or 1 <= request.beam <= MAX_WIDTH):
            raise TreeconvError(
                f"the number of jobs must be at least 1, and the beam 1 to {MAX_WIDTH}"
            )
        if request.valid:
            self.check_parses_ud()
        pipelines = [self._pipeline(request) for _ in range(min(request.jobs, _MAX_THREADS))]
        yield pipelines
        _tell_of(pipelines, notes)
        if request.beam is None:
            idle = self._idle[request.pipeline_options]
            idle += pipelines[: max(_MAX_IDLE - len(idle), 0)]

    def _pipeline(self, request: Request) -> Pipeline:
        with suppress(IndexError):
            if request.beam is None:
                return self._idle[request.pipeline_options].pop()
        return self.assembly.pipeline(request.beam, *request.pipeline_options)

    def _inputs(
        self, sentences: Iterable[Sentence], request: Request, notes: Notes
    ) -> Iterator[DependencyTree]:
        phrases = self.spec.phrases
        in_columns = False
        if request.target is not None:
            target = registry.lookup(request.target)
            in_columns = not phrases if target.holds_other_formats else not target.holds_phrases
        keeps_morphology = bool(phrases and phrases.keeps_morphology and not in_columns)
        retags = request.retag or self.spec.source is not None
        copied, constraints = 0, None
        if request.keep_arcs:
            constraints = ConstraintReader(self.spec, self.head_rules(), request.is_training)
        for given in sentences:
            if given is PAUSE:
                yield PAUSE
                continue
            sentence = copy_for_parsing(
                with_whole_tags(given) if phrases and phrases.whole_tags else given
            )
            if stale := forget_confidences(sentence):
                what = "confidences of the input's arcs dropped, as those were replaced"
                notes.count(what, 0 if request.arc_confidence else stale)
            try:
                if constraints:
                    constraints.attach(given, sentence)
            except SentenceError as error:
                if request.on_error is None:
                    raise
                request.on_error(error)
                continue
            if retags:
                dropped = forget_annotation(sentence, keeps_morphology)
                notes.count("empty nodes of the input dropped, with its DEPS", dropped)
            elif in_columns:
                copied |= annotated(sentence)
            yield normalize_forms(sentence) if self.spec.lexicon.any_script else sentence
        names = [name for i, name in enumerate(ANNOTATIONS) if copied >> i & 1]
        if "DEPS" in names and (phrases or self.spec.predicts("DEPS")):
            names.remove("DEPS")
        if {*names} - {"UPOS", "XPOS"}:
            notes.notice(
                f"copied from the input, not predicted: {', '.join(names)}; --retag copies none"
            )

    def _batches(
        self, sentences: Iterable[DependencyTree], beam: int, threads: int
    ) -> Iterator[Batch]:
        batch: Batch = []
        words, size = 0, (_THREAD_WORDS if threads > 1 else _BATCH_WORDS) // beam
        if self.spec.neural:  # its rounding depends on the batch, so no flag may change that
            size = _NEURAL_WORDS
        for sentence in sentences:
            batch.append(sentence)
            words += len(sentence) + 1
            if words >= size:
                yield batch
                batch, words = [], 0
        if batch:
            yield batch

    def _run(
        self,
        workers: Sequence[Callable[[Batch], _T]],
        sentences: Iterable[DependencyTree],
        beam: int,
        pipelines: list[Pipeline],
    ) -> Iterator[_T]:
        """Yield the result for each batch, in order. All before a pause come before it is over."""
        for available in between_pauses(sentences):
            batches = self._batches(available, beam, len(workers))
            if len(workers) == 1:
                yield from map(workers[0], batches)
            else:
                yield from in_threads(workers, batches, [each.analysis for each in pipelines])


def _tell_of(pipelines: list[Pipeline], notes: Notes) -> None:
    given, unknown, ignored, cut = map(sum, zip(*(p.take_counts() for p in pipelines), strict=True))
    if 2 * (unknown + ignored) > given:
        result = "so the parses will be poor; --retag uses the model's own tags"
        notes.notice(
            f"warning: {unknown + ignored} of the input's {counted(given, 'tag')} "
            f"{'is' if unknown + ignored == 1 else 'are'} unknown to the model, "
            + (result if unknown > ignored else "which parsed without them")
        )
    notes.count(f"sentences of more than {MAX_LENGTH} words parsed in pieces", cut)
