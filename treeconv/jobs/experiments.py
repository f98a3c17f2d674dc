"""The whole chain in one step: round trip, split, train, parse, decode, score."""

import os
import time
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import Any, Unpack

from treeconv.encoding.streams import only_dependencies, only_phrases
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, score
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.reading import broken_sentence_handler, read_files
from treeconv.formats.io.source import Input, Inputs, expand, name_of
from treeconv.formats.io.split_folders import by_split
from treeconv.formats.io.treebanks import sentences_in
from treeconv.jobs.conversion_experiments import Source, run_conversions
from treeconv.jobs.round_trip import check_trees
from treeconv.keywords import type_checked
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers.model.engine import Engine, Request
from treeconv.parsers.model.inputs import copy_for_parsing
from treeconv.parsers.training.overlap import seen_in_training
from treeconv.parsers.training.settings import Settings, SettingsArguments, resolve_config
from treeconv.parsers.training.tokenizer.running_text import (
    as_written,
    has_running_text,
    running_text,
    spaced_like,
)
from treeconv.parsers.training.train import train_model
from treeconv.parsers.training.treebank import hold_out
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_SCORES = ("f1", "disc_f1", "function_f1", "exact", "uas", "las", "uem", "lem")
_RESTORED_SCORES = ("empty_f1", "antecedent_f1", "secondary_f1")
_RAW_SCORES = ("words_f1", "sentences_f1", "upos", "ufeats", "lemmas", "uas", "las", "f1")


def treebanks_in(
    inputs: Inputs, format: str | None, encoding: str | None, skip_bad: bool, notes: Notes
) -> dict[str, list[Sentence]]:
    """Return the treebanks by name.

    The files of one format make up one, which is named after them.
    """
    groups: dict[str | None, tuple[list[Input], list[Sentence]]] = {}
    for file in expand(inputs, notes):
        if sentences := [
            *read_files(file, notes, format, encoding, broken_sentence_handler(skip_bad, notes))
        ]:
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


def _by_kind(sentences: Iterable[Sentence]) -> dict[str, list[Sentence]]:
    treebanks: dict[str, list[Sentence]] = {}
    for sentence in sentences:
        name = "phrases" if isinstance(sentence, Tree) else "dependencies"
        treebanks.setdefault(name, []).append(sentence)
    if not treebanks:
        raise TreeconvError("the treebank holds no sentence")
    return treebanks


def _begins_invisibly(word: str) -> bool:
    return bool(word) and unicodedata.category(word[0]) == "Cf"


def _from_raw_text(
    engine: Engine, gold: list[Sentence], texts: list[DependencyTree] | None, notes: Notes
) -> dict[str, float | None]:
    """Return the scores when the model also has to tokenize and tag, if there is running text."""
    written = as_written([*map(copy_for_parsing, gold)])
    if texts is not None:
        found = spaced_like(written, as_written(texts))
        notes.count("sentences not scored from raw text, as --text lacks them", found.count(None))
        gold, written = [*compress(gold, found)], [*filter(None, found)]
    if not has_running_text(written):
        return {}
    is_visible = [not any(map(_begins_invisibly, sentence.words)) for sentence in gold]
    if not all(is_visible):  # the tokenizer takes such characters for spacing
        what = "sentences not scored from raw text, as a word begins with an invisible character"
        notes.count(what, is_visible.count(False))
        gold, written = [*compress(gold, is_visible)], [*compress(written, is_visible)]
    if not gold:
        return {}
    chunks = map(str.encode, running_text(written))
    parsed = engine.parsed(engine.tokenizer().sentences(chunks, None, notes), Request(), notes)
    scores = score(gold, parsed, Options(None if engine.spec.phrases else "ud"), Notes())
    return {f"raw_{key}": scores[key] for key in _RAW_SCORES if key in scores}


def _restored(
    engine: Engine, gold: list[Sentence], parsed: list[Sentence]
) -> dict[str, float | None]:
    if engine.spec.restorer is None:
        return {}
    scores = score(gold, engine.restored(only_phrases(parsed), Notes()), Options(), Notes())
    return {key: scores[key] for key in _RESTORED_SCORES}


def run_experiments(
    treebanks: dict[str, list[Sentence]],
    dev: list[Sentence] | None,
    test: list[Sentence] | None,
    settings: Settings,
    systems: Sequence[str | os.PathLike[str]],
    notes: Notes,
    progress: Progress,
) -> Iterator[dict[str, Any]]:
    """Train and score each system on each treebank, and yield a row of results for each."""
    variants = [replace(settings, system=system) for system in systems] or [settings]
    for variant in variants:
        resolve_config(variant)
    if len(treebanks) > 1 and (dev or test):
        raise TreeconvError("--dev and --test belong to one treebank, but the formats make several")
    texts = None
    if settings.text is not None:
        texts = [*only_dependencies(sentences_in(settings.text, notes, "any_heads"))]
        variants = [replace(variant, text=texts) for variant in variants]
    for name, sentences in treebanks.items():
        failed = None
        if isinstance(sentences[0], Tree):
            failed = check_trees(
                sentences, settings.scheme or "spine", settings.heads, notes
            ).failed
        training, scored = (sentences, test or dev) if test or dev else hold_out(sentences)
        if not scored:
            raise TreeconvError(f"{name} has too few sentences to split")
        seen = seen_in_training(scored, training)
        notes.count("scored sentences that also occur in training", seen)
        for variant in variants:
            progress.say(f"{name}:")
            started = time.perf_counter()
            engine = train_model(training, dev, variant, notes, progress)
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
                "seen_in_training": seen,
                **{key: scores[key] for key in _SCORES if key in scores},
                **_restored(engine, scored, parsed),
                **_from_raw_text(engine, scored, texts, notes),
                "train_seconds": trained - started,
                "words_per_second": sum(map(len, scored)) / seconds,
            }


@type_checked
def experiment(
    treebank: Treebank,
    *,
    source: Treebank | None = None,
    dev: Treebank | None = None,
    test: Treebank | None = None,
    systems: Sequence[str | os.PathLike[str]] = (),
    notes: Notes | None = None,
    **settings: Unpack[SettingsArguments],
) -> list[dict[str, Any]]:
    """Check the round trip, split, train, parse and score, all in one step.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        source: A treebank in another scheme. The conversion from it is then scored on held-out
            pairs, and beside it a parser that gets only their words.
        dev: The treebank on which the best epoch is chosen. By default it is the folder's dev file,
            or else a tenth that is held out.
        test: The treebank to score on. By default that is `dev`, or else a tenth that is kept out
            of the training.
        systems: The transition systems to compare. By default the preset chooses one.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        **settings: The training settings, as for `train`.

    Returns:
        A dictionary of scores and times for each treebank and system.

    Raises:
        InputError: A file is unreadable or malformed.
        TreeconvError: The settings do not go together.

    Example:
        >>> (row,) = treeconv.experiment("english.conllu", epochs=1, notes=treeconv.Notes())
        >>> row["scored_on"]
        'held-out tenth'
    """
    with noting(notes) as notes:
        if isinstance(files := files_or_sentences(treebank), list):
            splits = by_split(files, notes)
            treebanks = treebanks_in(splits.train, None, None, False, notes)
            dev = (splits.dev or None) if dev is None else dev
            test = (splits.test or None) if test is None else test
        else:
            treebanks = _by_kind(files)
        given = [None if part is None else [*sentences_in(part, notes)] for part in (dev, test)]
        options = Settings.of(settings), systems, notes, Progress()
        if source is not None:
            named = Source.of(source, partial(sentences_in, notes=notes), notes)
            return list(run_conversions(treebanks, given[0], given[1], named, *options))
        return list(run_experiments(treebanks, given[0], given[1], *options))
