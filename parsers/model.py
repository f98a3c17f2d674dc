"""A trained parser."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import exp
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from treeconv.encoding.codec import Decoder, words_of
from treeconv.errors import ModelError, TreeconvError
from treeconv.formats.output import Output, open_output
from treeconv.formats.reading import Treebank, sentences_in
from treeconv.notes import Notes, noting
from treeconv.parsers import model_file
from treeconv.parsers.parts import Description, Parts, Tables
from treeconv.parsers.pipeline import LONGEST, Pipeline, unparsed
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import spelled
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence
from treeconv.trees.transforms import with_whole_tags

if TYPE_CHECKING:
    from nltk.parse.api import ParserI

Words: TypeAlias = Sentence | str | Sequence[str] | Sequence[tuple[str, str]]
_T = TypeVar("_T")

MAX_NBEST = 200
RANKING_BEAM = 8
_BATCH_WORDS = 12_000  # with a beam of 1; enough that threads seldom wait for the GIL


class Parse(NamedTuple):
    """`confidence` estimates the chance, from 0 to 1, that all of the tree's arcs are right."""

    tree: Sentence
    confidence: float


def confidences(scores: Sequence[float], temperature: float, doubt: float) -> list[float]:
    """A softmax over a beam, which leaves a share for the trees outside it.

    The share is as if `doubt` more trees had the beam's lowest score.
    """
    weights = [exp((score - scores[0]) / temperature) for score in scores]
    total = sum(weights) + doubt * weights[-1] * (len(weights) > 1)
    return [weight / total for weight in weights]


def _batches(sentences: Iterable[DependencyTree], size: int) -> Iterator[list[DependencyTree]]:
    batch: list[DependencyTree] = []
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
            return next(iter([*self._ranked([_sentence(words)], k, retag, 1, None, notes, None)]))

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

        Their structure is ignored. Their tags are used, unless `retag` is set.
        """
        with noting(notes) as notes:
            sentences = sentences_in(treebank, notes, "any_heads")
            yield from self._parsed(sentences, retag, jobs, beam, notes, None)

    def _parsed(
        self,
        sentences: Iterable[Sentence],
        retag: bool,
        jobs: int,
        beam: int | None,
        notes: Notes,
        target: str | None,
    ) -> Iterator[Sentence]:
        def work(batch: list[DependencyTree], own: list[Pipeline]) -> list[DependencyTree]:
            own[0].parse(batch, retag)
            return batch

        finish = self._finisher(notes, target)
        for batch in self._run(sentences, work, jobs, [(beam, False)], notes):
            yield from map(finish, batch)

    def _ranked(
        self,
        sentences: Iterable[Sentence],
        k: int,
        retag: bool,
        jobs: int,
        beam: int | None,
        notes: Notes,
        target: str | None,
    ) -> Iterator[list[Parse]]:
        if not 1 <= k <= MAX_NBEST:
            raise TreeconvError(f"the number of parses must be from 1 to {MAX_NBEST}")

        def work(batch: list[DependencyTree], own: list[Pipeline]) -> list[list[Parse]]:
            beams = [own[1].alternatives(sentence, retag) for sentence in batch]
            own[0].parse(batch, retag)
            return [self._rank(*pair)[:k] for pair in zip(batch, beams, strict=True)]

        finish = self._finisher(notes, target)
        width = max(RANKING_BEAM, self._description["parser"]["beam"], 8 * (k - 1))
        for batch in self._run(sentences, work, jobs, [(beam, False), (width, True)], notes):
            for parses in batch:
                distinct: dict[str, Parse] = {}
                for parse in parses:
                    assert isinstance(parse.tree, DependencyTree)
                    tree = finish(parse.tree)
                    distinct.setdefault(str(tree), parse._replace(tree=tree))
                yield list(distinct.values())

    def _rank(self, best: DependencyTree, beam: list[tuple[DependencyTree, float]]) -> list[Parse]:
        """Pool the sequences that give one tree. The model's own parse stays in front."""
        shares = confidences([score for _, score in beam] or [0], *self._description["confidence"])
        pooled: dict[tuple[int | None, ...], Parse] = {}
        for (tree, _), share in zip(beam, shares, strict=False):
            first, total = pooled.get(tuple(tree.heads), (tree, 0))
            pooled[tuple(tree.heads)] = Parse(first, min(total + share, 1))
        _, own = pooled.pop(tuple(best.heads), (best, shares[-1] if beam else float(not len(best))))
        others = sorted(pooled.values(), key=lambda parse: -parse.confidence)
        return [Parse(best, own), *(Parse(tree, min(share, own)) for tree, share in others)]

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
        sentences: Iterable[Sentence],
        work: Callable[[list[DependencyTree], list[Pipeline]], _T],
        jobs: int,
        searches: list[tuple[int | None, bool]],
        notes: Notes,
    ) -> Iterator[_T]:
        """`work` on each batch, with a thread's own pipelines; the results in order."""
        if jobs < 1 or not all(beam is None or 1 <= beam <= 4096 for beam, _ in searches):
            raise TreeconvError("the number of jobs must be at least 1, and the beam 1 to 4096")
        pipelines: dict[int, list[Pipeline]] = {}

        def run(batch: list[DependencyTree]) -> _T:
            if (thread := threading.get_ident()) not in pipelines:
                pipelines[thread] = [self._parts.pipeline(*search) for search in searches]
            return work(batch, pipelines[thread])

        width = searches[-1][0] or self._description["parser"]["beam"]
        phrases = self._description.get("phrases")
        if phrases and self.format in ("penn", "discbracket") and "parted_tags" not in phrases:
            sentences = map(with_whole_tags, sentences)  # as it saw them in training
        batches = _batches(map(_unparsed, sentences), _BATCH_WORDS // width)
        yield from map(run, batches) if jobs == 1 else _in_threads(run, batches, jobs)
        given, unknown, cut = (
            sum(getattr(own[0], name) for own in pipelines.values())
            for name in ("tags_given", "tags_unknown", "sentences_cut")
        )
        if 2 * unknown > given:
            notes.notice(
                f"warning: {unknown} of the input's {given} tags are unknown to the model, "
                "so the parses will be poor; --retag uses the model's own tags"
            )
        notes.count(f"sentences of more than {LONGEST} words parsed in pieces", cut)


def _in_threads(
    run: Callable[[list[DependencyTree]], _T], batches: Iterable[list[DependencyTree]], jobs: int
) -> Iterator[_T]:
    from concurrent.futures import Future, ThreadPoolExecutor

    pending: deque[Future[_T]] = deque()
    pool = ThreadPoolExecutor(jobs)
    try:
        for batch in batches:
            pending.append(pool.submit(run, batch))
            if len(pending) > 3 * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _unparsed(sentence: Sentence) -> DependencyTree:
    if isinstance(sentence, Tree):
        words = words_of(sentence)
        return words._with_comment(f"# sent_id = {spelled(sentence.id)}") if sentence.id else words
    assert isinstance(sentence, DependencyTree)
    return unparsed(sentence)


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
        OverflowError,
        AssertionError,
        AttributeError,
    ) as error:
        raise ModelError(f"{name}: the model's parts do not fit together ({error})") from None


def load(path: str | os.PathLike[str]) -> Model:
    """Open a model file. Raises ModelError if it is damaged or too new."""
    return _from_bytes(model_file.file_contents(path), os.fspath(path))
