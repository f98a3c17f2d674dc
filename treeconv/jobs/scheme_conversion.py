"""The job of `treeconv convert --model`, which converts files to another annotation scheme."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import tee
from typing import Any

from treeconv.encoding.codec import Encoder
from treeconv.encoding.rule_sets import named_rules, needs_sample
from treeconv.encoding.streams import only_phrases
from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.io.output import Output
from treeconv.formats.io.reading import broken_sentence_handler
from treeconv.formats.io.source import Inputs, has_many_files, listed
from treeconv.jobs.converting import Convert
from treeconv.jobs.parsing import ParseFiles, annotated
from treeconv.names import RUNNING_TEXT_FORMATS
from treeconv.notes import Notes, Progress
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

# The flags that need a model, with their defaults.
MODEL_FLAGS = {"confidence": False, "restore": False, "jobs": 1, "beam": None}
_OLD_CONFIDENCE = re.compile(r"^# (?:rank|confidence) = [\d.]+\n", re.MULTILINE)


def without_model_flags(flags: dict[str, Any]) -> dict[str, Any]:
    """Return the flags of a conversion that has no model, and refuse those that need one."""
    for name, default in MODEL_FLAGS.items():
        if flags.get(name, default) != default:
            raise TreeconvError(f"--{name} needs --model")
    return {name: value for name, value in flags.items() if name not in MODEL_FLAGS}


def _without_old_confidence(sentence: Sentence) -> Sentence:
    """Remove, in place, the confidence that another model gave the source."""
    if isinstance(sentence, DependencyTree) and "confidence" in (header := sentence._lines(0)):
        sentence._set_lines(0, _OLD_CONFIDENCE.sub("", header))
    return sentence


@dataclass(kw_only=True, eq=False, repr=False)
class ConvertScheme(ParseFiles):
    """Converts with a model, and then transforms and writes the new trees as `Convert` does."""

    confidence: bool = False
    marks_documents: bool = False  # whether several files go into one output

    may_replace_input = answers_pipes = False

    def __post_init__(self) -> None:
        self.engine.check_converts()
        Convert.__post_init__(self)
        if self.restore:
            self.engine.check_restores()
        if self.source_format in (*RUNNING_TEXT_FORMATS, registry.TOKENIZED_TEXT):
            raise TreeconvError("the model converts trees, and text has none: parse the text first")
        if self.reshapes and self.engine.spec.phrases is None:
            raise TreeconvError(
                "the options that transform trees apply to the converted ones, but the model "
                "writes dependencies; transform the source in a run of its own"
            )

    def can_run_in_parts(self) -> bool:
        return False

    def default_format(self, source: str | None) -> str:
        return registry.DEFAULT_FOR_DEPENDENCIES if self.plain else super().default_format(source)

    def run(
        self, inputs: Inputs, output: Output, notes: Notes, progress: Progress | None = None
    ) -> int:
        inputs = listed(inputs)
        job = replace(self, marks_documents=has_many_files(inputs))
        return Convert.run(job, inputs, output, notes, progress)

    def transform(
        self, sentences: Iterable[Sentence], format: str | None, notes: Notes
    ) -> Iterable[Sentence]:
        from treeconv.parsers.model.converter import Converter
        from treeconv.parsers.model.requests import Request

        assert format is not None
        converter = Converter(
            self.engine,
            Request(jobs=self.jobs, beam=self.beam, target=format, restore=self.restore),
            *(notes, broken_sentence_handler(self.skip_bad, notes), self.marks_documents),
        )
        if not self.confidence:
            return self._for_writing(converter.converted(sentences), format, notes)
        parses, again = tee(converter.with_confidences(sentences))
        trees = self._for_writing((parse.tree for parse in again), format, notes)
        return (
            annotated(parse._replace(tree=_without_old_confidence(tree)), 1, format, None, notes)
            for tree, parse in zip(trees, parses, strict=True)
        )

    def _for_writing(
        self, trees: Iterable[Sentence], format: str, notes: Notes
    ) -> Iterator[Sentence]:
        """Transform the converted trees, and encode phrase structure for a CoNLL format."""
        results, rules = Convert.transform(self, trees, format, notes), self.engine.head_rules()
        if rules is None or self.plain or registry.lookup(format).holds_phrases:
            return iter(results)
        rules = rules if needs_sample(self.heads) else named_rules(self.heads)
        return map(Encoder(rules, self.scheme).encode, only_phrases(results))
