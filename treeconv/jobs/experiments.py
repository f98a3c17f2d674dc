"""The whole chain in one step: round trip, split, train, parse, decode, score."""

import os
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Unpack

from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, score
from treeconv.formats.reading import Treebank, read_files, sentences_in, skipper
from treeconv.formats.source import Input, Inputs, expand, name_of
from treeconv.jobs.round_trip import check_trees
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers.model.engine import Request
from treeconv.parsers.training.best import train_on
from treeconv.parsers.training.settings import Settings, SettingsArguments, recipe_for
from treeconv.parsers.training.treebank import hold_out
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_SCORES = ("f1", "disc_f1", "function_f1", "exact", "uas", "las", "uem", "lem")


def treebanks_in(
    inputs: Inputs, format: str | None, encoding: str | None, skip_bad: bool, notes: Notes
) -> dict[str, list[Sentence]]:
    """The files of one format make up one treebank, which is named after them."""
    groups: dict[str | None, tuple[list[Input], list[Sentence]]] = {}
    for file in expand(inputs, notes):
        if sentences := [*read_files(file, notes, format, encoding, skipper(skip_bad, notes))]:
            files, collected = groups.setdefault(sentences[0].format, ([], []))
            files.append(file)
            collected += sentences
    if not groups:
        raise TreeconvError("the treebank holds no sentence")
    return {
        os.path.basename(name_of(files[0]))
        + (f" +{len(files) - 1}" if files[1:] else ""): sentences
        for files, sentences in groups.values()
    }


def run_experiments(
    treebanks: dict[str, list[Sentence]],
    dev: list[Sentence] | None,
    test: list[Sentence] | None,
    settings: Settings,
    systems: Sequence[str | os.PathLike[str]],
    notes: Notes,
    progress: Progress,
) -> Iterator[dict[str, Any]]:
    variants = [replace(settings, system=system) for system in systems] or [settings]
    for variant in variants:
        recipe_for(variant)
    if len(treebanks) > 1 and (dev or test):
        raise TreeconvError("--dev and --test belong to one treebank, but the formats make several")
    for name, sentences in treebanks.items():
        failed = None
        if isinstance(sentences[0], Tree):
            failed = check_trees(sentences, settings.scheme or "spine", settings.heads, notes)
        training, scored = (sentences, test or dev) if test or dev else hold_out(sentences)
        if not scored:
            raise TreeconvError(f"{name} has too few sentences to split")
        for variant in variants:
            progress.say(f"{name}:")
            started = time.perf_counter()
            engine = train_on(training, dev, variant, notes, progress)
            trained = time.perf_counter()
            parsed = list(engine.parsed(scored, Request(), notes))
            seconds = time.perf_counter() - trained
            scores = score(scored, parsed, Options(), notes)
            yield {
                "treebank": name,
                "system": os.fspath(variant.system or engine.spec.parser.system.name),
                "roundtrip_failed": failed,
                "train_sentences": engine.spec.trained_on,
                "scored_on": "test" if test else "dev" if dev else "held-out tenth",
                "sentences": len(scored),
                **{key: scores[key] for key in _SCORES if key in scores},
                "train_seconds": trained - started,
                "words_per_second": sum(map(len, scored)) / seconds,
            }


def experiment(
    treebank: Inputs,
    *,
    dev: Treebank | None = None,
    test: Treebank | None = None,
    systems: Sequence[str | os.PathLike[str]] = (),
    notes: Notes | None = None,
    **settings: Unpack[SettingsArguments],
) -> list[dict[str, Any]]:
    """Train and score each of `systems`, and return a row for each treebank and system.

    Scores are on `test`, else on `dev`, else on a tenth that is kept out of the training.
    """
    with noting(notes) as notes:
        treebanks = treebanks_in(treebank, None, None, False, notes)
        given = [None if part is None else [*sentences_in(part, notes)] for part in (dev, test)]
        options = Settings(**settings), systems, notes, Progress()
        return list(run_experiments(treebanks, given[0], given[1], *options))
