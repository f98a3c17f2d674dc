"""Give a training more sentences: a stronger model's parses of unlabelled text."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, TypeAlias, Union

from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.io import protection
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.output import Output, check_writable, is_replaceable, open_output
from treeconv.formats.io.reading import OnError, read_files
from treeconv.notes import Notes, Progress, counted
from treeconv.parsers.model.description import TeachingSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.training.overlap import SentenceIndex
from treeconv.parsers.training.treebank import usable
from treeconv.parsers.training.unlabelled import UnlabelledText
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from treeconv.parsers.model import Model

Teacher: TypeAlias = Union[str, os.PathLike[str], "Model"]
_SAMPLE = 500  # parses that are compared with the treebank
_MOST_FOREIGN = 0.1  # the share of a teacher's labels or tags that the treebank may lack


def _cores() -> int:
    """Return how many threads the teacher may use."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    if limit.isdecimal() and int(limit):
        return int(limit)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _labels(sentence: Sentence) -> list[str]:
    if isinstance(sentence, DependencyTree):
        return sentence.labels
    assert isinstance(sentence, Tree)
    return [node.category for node in sentence.nodes[:-1] if node.kind == "phrase"]


class Teaching:
    """A teacher with its unlabelled text. Without a teacher, the text is one's earlier parses.

    The parses are also written to `keep_parses`. `output` is the model that is being trained.
    """

    def __init__(
        self,
        teacher: Teacher | None,
        unlabelled: Treebank,
        format: str | None,
        keep_parses: str | os.PathLike[str] | None,
        output: Output | None,
        notes: Notes,
    ) -> None:
        self.engine, self.name = None, None
        if isinstance(teacher, str | os.PathLike):
            self.engine, self.name = Engine.load(teacher), os.path.basename(teacher)
            protection.check_teacher_stays(output, teacher)
        elif teacher is not None:
            self.engine, self.name = teacher._engine, "a model given in Python"
        self.text, self.notes = UnlabelledText(unlabelled, format, notes), notes
        if self.engine:
            self.engine.check_parses()
        elif self.text.is_text or keep_parses is not None:
            raise TreeconvError(
                "without --teacher, --unlabelled takes only the parses that --keep-parses has kept"
            )
        self.keep_parses = keep_parses
        if keep_parses is not None:
            is_model = isinstance(output, str | os.PathLike) and (
                os.path.realpath(output) == os.path.realpath(keep_parses)
            )
            if is_model or not is_replaceable(keep_parses):
                raise TreeconvError("--keep-parses needs a regular file of its own")
        self.sentences = self.words = 0

    def record(self) -> TeachingSpec:
        return TeachingSpec(self.name, self.sentences, self.words)

    def parses(
        self,
        gold: Sequence[Sentence],
        dev: Sequence[Sentence],
        progress: Progress,
        on_error: OnError,
    ) -> Iterator[Sentence]:
        """Yield the parses to learn from, which are those of no sentence in `gold` or `dev`."""
        has_phrases = isinstance(gold[0], Tree)
        parses = self._all_parses(has_phrases, progress, on_error)
        parses = only_phrases(parses) if has_phrases else only_dependencies(parses)
        self._check_scheme(sample := [*islice(parses, _SAMPLE)], gold)
        # Kept parses may be of running text too.
        in_dev = SentenceIndex(dev, self.text.is_running_text or self.engine is None)
        in_gold = SentenceIndex(gold)
        for parse in usable(chain(sample, parses), self.notes, on_error, takes_partial=False):
            if parse in in_dev:
                self.notes.count("unlabelled sentences left out, as they occur in the dev set")
            elif parse in in_gold:
                self.notes.count("unlabelled sentences left out, as the treebank has them")
            else:
                self.sentences, self.words = self.sentences + 1, self.words + len(parse)
                yield parse
        if not self.sentences:
            raise TreeconvError("the unlabelled text holds no sentence that the treebank lacks")
        sizes = counted(self.sentences, "sentence"), counted(self.words, "word")
        progress.say(f"also learning from the teacher's parses of {sizes[0]}, {sizes[1]}")

    def _all_parses(
        self, has_phrases: bool, progress: Progress, on_error: OnError
    ) -> Iterator[Sentence]:
        sentences = self.text.sentences(self.engine, on_error)
        if self.engine is None:
            return sentences
        if bool(self.engine.spec.phrases) != has_phrases:
            kinds = ("dependencies", "phrase structure")[:: 1 if has_phrases else -1]
            raise TreeconvError(
                f"{self.name} parses into {kinds[0]}, but the treebank has {kinds[1]}"
            )
        format = None
        if self.keep_parses is not None:  # all the inputs are known by now
            teachers_format = registry.written_as(self.engine.spec.format, has_phrases)
            format = self._format_to_keep(os.fspath(self.keep_parses), teachers_format)
            check_writable(self.keep_parses, protection.Content.TREEBANK)
            protection.check_no_input(self.keep_parses)
        progress.say(f"parsing the unlabelled text with {self.name}")
        request = Request(retag=True, jobs=_cores(), target=format)
        parses = self.engine.parsed(sentences, request, self.notes)
        if self.keep_parses is None or format is None:
            return iter(progress.count(parses))
        return self._kept(progress.count(parses), self.keep_parses, format)

    def _format_to_keep(self, path: str, teachers_format: str) -> str:
        """Return a format that holds the parses whole: the teacher's, or else JSON Lines."""
        if not registry.lookup(teachers_format).holds_phrases:  # some have no tags or lemmas
            teachers_format = registry.DEFAULT_FOR_DEPENDENCIES
        format = registry.by_extension(path, teachers_format) or teachers_format
        if format not in (teachers_format, registry.RECORDS):
            extension = registry.extension_for(teachers_format, "")
            raise TreeconvError(
                f"the teacher's parses are kept as {extension} or .jsonl, not {path}"
            )
        return format

    def _kept(
        self, parses: Iterable[Sentence], path: str | os.PathLike[str], format: str
    ) -> Iterator[Sentence]:
        """Write all the parses, and read them back, as a later training would."""
        with open_output(path, protection.Content.TREEBANK) as sink:
            writer = registry.writer_class(format)(sink, format, self.notes)
            for parse in parses:
                writer.write(parse)
            writer.close()
        return read_files(path, Notes(), format)

    def _check_scheme(self, parses: Sequence[Sentence], gold: Sequence[Sentence]) -> None:
        """Warn of a teacher that has learnt another annotation scheme than the treebank's."""
        for what, values_of in ("labels", _labels), ("tags", lambda sentence: sentence.tags):
            known = {value for sentence in gold for value in values_of(sentence)}
            values = [value for parse in parses for value in values_of(parse)]
            foreign = [value for value in values if value not in known]
            if known - {"_", ""} and len(foreign) > _MOST_FOREIGN * len(values):
                self.notes.notice(
                    f"warning: the treebank lacks {len(foreign) / len(values):.0%} of the "
                    f"teacher's {what}, such as {max(foreign, key=Counter(foreign).__getitem__)}; "
                    "if it has learnt another annotation scheme, the model will mix the two"
                )
