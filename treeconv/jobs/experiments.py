"""One run of an experiment with a parser: split, train, parse, decode, score."""

import os
import time
import unicodedata
from collections.abc import Iterable
from itertools import compress
from typing import Any, cast

from treeconv.encoding.streams import only_phrases
from treeconv.errors import TreeconvError
from treeconv.eval.evaluation import Options, score
from treeconv.formats.io.reading import broken_sentence_handler, read_files
from treeconv.formats.io.source import Input, Inputs, expand, name_of
from treeconv.jobs.kept_runs import Keep
from treeconv.notes import Notes, Progress
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.inputs import copy_for_parsing
from treeconv.parsers.model.requests import Request
from treeconv.parsers.training.overlap import seen_in_training
from treeconv.parsers.training.settings import Settings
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


def by_kind(sentences: Iterable[Sentence]) -> dict[str, list[Sentence]]:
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


def run_parser(
    name: str,
    sentences: list[Sentence],
    dev: list[Sentence] | None,
    test: list[Sentence] | None,
    settings: Settings,
    notes: Notes,
    progress: Progress,
    keep: Keep | None,
) -> dict[str, Any]:
    """Train and score one parser on the treebank of this name, and return its row of results."""
    texts = cast("list[DependencyTree] | None", settings.text)  # the experiment has read it
    training, scored = (sentences, test or dev) if test or dev else hold_out(sentences)
    if not scored:
        raise TreeconvError(f"{name} has too few sentences to split")
    seen = seen_in_training(scored, training)
    notes.count("scored sentences that also occur in training", seen)
    started = time.perf_counter()
    engine = train_model(training, dev, settings, notes, progress)
    trained = time.perf_counter()
    parsed = list(engine.parsed(scored, Request(), notes))
    seconds = time.perf_counter() - trained
    scores = score(scored, parsed, Options(), notes)
    if keep:
        keep("parser", engine, scored, parsed)
    return {
        "treebank": name,
        "system": os.fspath(settings.system or engine.spec.parser.system.name),
        "roundtrip_failed": None,
        "train_sentences": engine.spec.trained_on,
        "scored_on": "test" if test else "dev" if dev else "held-out tenth",
        "sentences": len(scored),
        "seen_in_training": seen,
        **{key: scores[key] for key in ("conventions", *_SCORES) if key in scores},
        **_restored(engine, scored, parsed),
        **_from_raw_text(engine, scored, texts, notes),
        "train_seconds": trained - started,
        "words_per_second": sum(map(len, scored)) / seconds,
    }
