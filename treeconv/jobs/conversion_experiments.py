"""Score a conversion on held-out pairs, beside a parser that does not see the source."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from treeconv.encoding.streams import decoded_by_file
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, score
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.split_folders import source_splits
from treeconv.jobs.kept_runs import Keep
from treeconv.notes import Notes, Progress
from treeconv.parsers.features.language import reads_source
from treeconv.parsers.features.models import feature_model
from treeconv.parsers.model.converter import Converter
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.training.conversion.pairs import Pair, SourceIndex
from treeconv.parsers.training.conversion.training import train_converter
from treeconv.parsers.training.overlap import seen_in_training
from treeconv.parsers.training.settings import Settings
from treeconv.parsers.training.train import train_model
from treeconv.parsers.training.treebank import hold_out
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

_SCORES = ("f1", "disc_f1", "function_f1", "exact", "uas", "las", "uem", "lem", "tag_accuracy")
_OF_OTHER_TOKENS = ("words_f1", "upos", "ufeats", "lemmas")


class Source(NamedTuple):
    """The sentences of a conversion's source: those to train on, and its dev and test parts."""

    train: list[Sentence]
    held_out: list[Sentence]

    @classmethod
    def of(
        cls, source: Treebank, read: Callable[[Any], Iterator[Sentence]], notes: Notes
    ) -> "Source":
        parts = source_splits(source, notes)
        return cls(*([*filter(len, decoded_by_file(read(part), notes))] for part in parts))


class _Split(NamedTuple):
    targets: list[Sentence]  # to train on
    source: Source
    scored: list[Pair]


def _split(
    name: str,
    targets: list[Sentence],
    held_out: list[Sentence] | None,
    source: Source,
    notes: Notes,
) -> _Split:
    """Choose the pairs to score, and take their source trees out of all that is trained on."""
    index = SourceIndex(source.train + source.held_out)
    if held_out:
        scored, unpaired = index.paired(held_out)
        notes.count("held-out sentences not scored, as the source lacks them", len(unpaired))
    else:
        scored = hold_out(index.paired(targets)[0])[1]
        taken = {id(pair.target.sentence) for pair in scored}
        targets = [sentence for sentence in targets if id(sentence) not in taken]
    if not scored:
        raise TreeconvError(
            f"{name} has too few pairs to score on: give --test some sentences that the source has"
        )
    taken = {id(index.sentences[n]) for pair in scored for n in index.matches(pair.target.sentence)}
    train, further = ([s for s in part if id(s) not in taken] for part in source)
    return _Split(targets, Source(train, further), scored)


def _scores(gold: list[Sentence], trees: list[Sentence], has_other_tokens: bool) -> dict[str, Any]:
    by_characters = has_other_tokens and isinstance(gold[0], DependencyTree)
    scores = score(gold, trees, Options("ud" if by_characters else None), Notes())
    keys = _SCORES + _OF_OTHER_TOKENS * has_other_tokens
    return {"conventions": scores["conventions"]} | {k: scores[k] for k in keys if k in scores}


def _timed(sentences: Iterable[Sentence]) -> tuple[list[Sentence], float]:
    """Return the sentences, and how many words they brought each second."""
    started, found = time.perf_counter(), [*sentences]
    return found, sum(map(len, found)) / (time.perf_counter() - started)


def run_conversion(
    name: str,
    sentences: list[Sentence],
    dev: list[Sentence] | None,
    test: list[Sentence] | None,
    source: Source,
    settings: Settings,
    notes: Notes,
    progress: Progress,
    keep: Keep | None,
) -> Iterator[dict[str, Any]]:
    """Yield two rows of results: the converter's, and then the parser's."""
    targets, source, pairs = _split(name, sentences, test or dev, source, notes)
    if dev and not test:  # the scored pairs also choose the epoch
        source.held_out.extend(pair.source.sentence for pair in pairs)
    gold = [pair.target.sentence for pair in pairs]
    seen = seen_in_training(gold, targets)
    notes.count("scored sentences that also occur in training", seen)

    def row(model: str, engine: Engine, system: object, seconds: float) -> dict[str, Any]:
        return {
            "treebank": name,
            "system": str(system or engine.spec.parser.system.name),
            "model": model,
            "roundtrip_failed": None,
            "train_sentences": engine.spec.trained_on,
            "pairs": engine.spec.source and engine.spec.source.pairs,
            "synthetic_pairs": engine.spec.source and engine.spec.source.synthetic_pairs,
            "scored_on": "test" if test else "dev" if dev else "held-out tenth",
            "sentences": len(gold),
            "seen_in_training": seen,
            "train_seconds": seconds,
        }

    progress.say("the converter:")
    started = time.perf_counter()
    engine = train_converter(
        targets, dev, source.train, settings, notes, progress, held_out_source=source.held_out
    )
    found = row("converter", engine, settings.system, time.perf_counter() - started)
    converter = Converter(engine, Request(), notes)
    trees, speed = _timed(converter.converted(pair.source.sentence for pair in pairs))
    differs = any(a.words != b.words for a, b in zip(gold, trees, strict=True))
    if keep:
        keep("converter", engine, gold, trees)
    yield found | _scores(gold, trees, differs) | {"words_per_second": speed}
    progress.say("the parser alone:")
    started, settings = time.perf_counter(), replace(settings, features=_for_parser(settings))
    engine = train_model(targets, dev, settings, notes, progress)
    found = row("parser", engine, settings.system, time.perf_counter() - started)
    trees, speed = _timed(engine.parsed(gold, Request(retag=True), Notes()))
    if keep:
        keep("parser", engine, gold, trees)
    yield found | _scores(gold, trees, differs) | {"words_per_second": speed}


def _for_parser(settings: Settings) -> str | os.PathLike[str] | None:
    """Return the user's features, unless they need a source."""
    if settings.features is None or reads_source(feature_model(settings.features)):
        return None
    return settings.features
