"""Run a model: take sentences of any kind, in batches and on threads, and give finished parses."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar, cast

from treeconv.errors import ModelError, TreeconvError
from treeconv.formats.io.output import Output, open_output
from treeconv.formats.io.pipes import between_pauses
from treeconv.formats.io.protection import Content
from treeconv.heads.finder import HeadRules
from treeconv.notes import Notes
from treeconv.parsers.core.layout import MAX_LENGTH
from treeconv.parsers.core.records import Tables
from treeconv.parsers.core.threads import in_threads
from treeconv.parsers.model import file
from treeconv.parsers.model.arc_estimators import ArcEstimators, usual_estimators
from treeconv.parsers.model.assembly import Assembly
from treeconv.parsers.model.description import ModelSpec
from treeconv.parsers.model.finishing import Finisher, finish_with_extras, finisher
from treeconv.parsers.model.pipeline import Pipeline
from treeconv.parsers.model.preparation import InputTally, prepared_inputs
from treeconv.parsers.model.requests import PipelineOptions, Request
from treeconv.parsers.scorers.neural.interface import Reader
from treeconv.parsers.search.description import MAX_WIDTH
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from regex import Pattern

    from treeconv.parsers.passes.restoring.restorer import Restorer
    from treeconv.parsers.passes.tokenizer.sentences import Tokenizer

Batch: TypeAlias = list[DependencyTree]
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


class Engine:
    """A loaded model, which keeps idle pipelines for later calls. Threads can share one."""

    def __init__(self, spec: ModelSpec, tables: Tables, reader: Reader | None = None) -> None:
        self.spec, self.tables, self.assembly = spec, tables, Assembly(spec, tables, reader)
        self._idle: dict[PipelineOptions, list[Pipeline]] = defaultdict(list)
        # A description that cannot work fails here.
        self._idle[PipelineOptions()].append(self.assembly.pipeline())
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
        finish = finisher(self.spec, notes, request.target)
        if request.keep_arcs or request.arc_confidence:
            finish = partial(finish_with_extras, self.arc_estimators, finish)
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

    def parsed(
        self,
        sentences: Iterable[Sentence],
        request: Request,
        notes: Notes,
        tally: InputTally | None = None,
    ) -> Iterator[Sentence]:
        """Yield the parse of each sentence. A caller that gives a `tally` has to report it."""

        def work(pipeline: Pipeline, batch: Batch) -> Batch:
            pipeline.parse(batch)
            return batch

        with (
            self._finishing(request, notes) as finish,
            self._tallying(tally, notes) as tally,
            self._pipelines(request, notes, tally) as pipelines,
        ):
            inputs = self._inputs(sentences, request, notes, tally)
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
            self._tallying(None, notes) as tally,
            self._pipelines(request, notes, tally) as pipelines,
        ):
            rankers = [
                Ranker(self.spec, thread_pipeline, k, finisher(self.spec, Notes(), request.target))
                for thread_pipeline in pipelines
            ]
            inputs = self._inputs(sentences, request, notes, tally)
            workers = [ranker.ranked for ranker in rankers]
            for batch in self._run(workers, inputs, rankers[0].searches[-1].width, pipelines):
                for parses in batch:
                    yield [Parse(finish(parse), confidence) for parse, confidence in parses]

    @contextmanager
    def _tallying(self, callers_tally: InputTally | None, notes: Notes) -> Iterator[InputTally]:
        tally = InputTally() if callers_tally is None else callers_tally
        yield tally
        if callers_tally is None:
            tally.report(self.spec, notes)

    @contextmanager
    def _pipelines(
        self, request: Request, notes: Notes, tally: InputTally
    ) -> Iterator[list[Pipeline]]:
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
        for pipeline in pipelines:
            given, unknown, ignored, cut = pipeline.take_counts()
            tally.count_tags(given, unknown, ignored)
            notes.count(f"sentences of more than {MAX_LENGTH} words parsed in pieces", cut)
        if request.beam is None:
            idle = self._idle[request.pipeline_options]
            idle += pipelines[: max(_MAX_IDLE - len(idle), 0)]

    def _pipeline(self, request: Request) -> Pipeline:
        with suppress(IndexError):
            if request.beam is None:
                return self._idle[request.pipeline_options].pop()
        return self.assembly.pipeline(request.beam, request.pipeline_options)

    def _inputs(
        self, sentences: Iterable[Sentence], request: Request, notes: Notes, tally: InputTally
    ) -> Iterator[DependencyTree]:
        rules = self.head_rules() if request.keep_arcs else None
        return prepared_inputs(sentences, self.spec, rules, request, notes, tally)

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
