"""Forward and backward selection of feature templates on dev data (Hall 2008, section 4.5)."""

import os
from collections.abc import Iterable
from typing import NamedTuple, Unpack

from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.split_folders import training_splits
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, Progress, counted, noting
from treeconv.parsers.features.language import lines_of
from treeconv.parsers.features.models import feature_model
from treeconv.parsers.training.completion import guesser_for
from treeconv.parsers.training.data import TrainingData
from treeconv.parsers.training.epochs import Training
from treeconv.parsers.training.settings import CLASSIC, Settings, SettingsArguments, resolve_config
from treeconv.trees.sentence import Sentence

_WORTH = 0.02  # points that a template must bring


class Tuning(NamedTuple):
    """The result of `tune`: the text of a file for `features`, and the dev scores
    before and after.
    """

    templates: str
    before: float
    after: float


def select_features(
    treebank: Iterable[Sentence],
    dev: Iterable[Sentence] | None,
    settings: Settings,
    candidates: str | os.PathLike[str],
    direction: str,
    trials: int | None,
    notes: Notes,
    progress: Progress,
) -> Tuning:
    """Add and remove templates one at a time, and keep each change that helps on dev."""
    if direction not in ("forward", "backward", "both"):
        raise TreeconvError(f"unknown direction {direction!r}; choose from forward, backward, both")
    pool = lines_of(feature_model(candidates))
    if resolve_config(settings).neural:
        raise TreeconvError("the network reads no templates: select them with --preset accurate")
    if settings.start is not None:
        raise TreeconvError("a trained model keeps its templates: select them without --start")
    guess = guesser_for(settings, progress)
    training_data = TrainingData(treebank, dev, settings, notes, progress, guess=guess)
    training = Training(training_data, notes, progress)
    if not training.dev:
        raise TreeconvError("feature selection needs dev data")

    def measure(templates: list[str]) -> float:
        return max(epoch.score for epoch in training.run("\n".join(templates)))

    chosen = list(dict.fromkeys(lines_of(training.config.templates)))
    before = best = measure(chosen)
    progress.say(f"{counted(len(chosen), 'template')}: {best:.2f}")
    fixed = training.config.learner in CLASSIC  # the first one splits their instances
    added = [line for line in pool if line not in chosen] if direction != "backward" else []
    removed = chosen[fixed:][::-1] if direction != "forward" else []
    for line in added[:trials] + removed[:trials]:
        adding = line not in chosen
        if not (trial := [*chosen, line] if adding else [t for t in chosen if t != line]):
            continue
        value = measure(trial)
        kept = value >= best + _WORTH * adding
        verdict = " (kept)" if kept else ""
        progress.say(f"{'with' if adding else 'without'} {line}: {value:.2f}{verdict}")
        if kept:
            chosen, best = trial, value
    return Tuning("\n".join(chosen) + "\n", before, best)


@type_checked
def tune(
    treebank: Treebank,
    *,
    dev: Treebank | None = None,
    candidates: str | os.PathLike[str] = "rich",
    direction: str = "both",
    trials: int | None = None,
    notes: Notes | None = None,
    **settings: Unpack[SettingsArguments],
) -> Tuning:
    """Select feature templates greedily on dev data. Each trial trains a parser.

    It tries adding each of the candidates, and then removing each template, and keeps what helps.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        dev: The treebank on which the best epoch is chosen. By default it is the folder's dev file,
            or else a tenth that is held out.
        candidates: The name of a set of templates, or a file of them.
        direction: "forward" to add, "backward" to remove, or "both".
        trials: The most trials in each direction. By default there is no limit.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        **settings: The training settings, as for `train`.

    Returns:
        A named tuple of the chosen `templates` as text, and the dev scores `before` and `after`.

    Raises:
        InputError: A file is unreadable or malformed.
        TreeconvError: The settings do not go together.

    Example:
        >>> tuned = treeconv.tune("english.conllu", trials=0, epochs=1, notes=treeconv.Notes())
        >>> tuned.after == tuned.before
        True
    """
    with noting(notes) as notes:
        treebank, dev = training_splits(treebank, dev, notes)
        sentences = sentences_in(treebank, notes)
        held_out = None if dev is None else sentences_in(dev, notes)
        return select_features(
            sentences,
            held_out,
            Settings.of(settings),
            candidates,
            direction,
            trials,
            notes,
            Progress(),
        )
