"""Train a model: keep its best epoch, calibrate it, and save it."""

import os
import time
from collections.abc import Iterable
from typing import Unpack

from msgspec.structs import replace

from treeconv.formats.output import Output, is_replaceable
from treeconv.formats.reading import OnError, Treebank, sentences_in
from treeconv.formats.ud_folders import training_splits
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers.model import Model
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.calibration import CLASSIC_SENTENCES, SENTENCES, calibration
from treeconv.parsers.training.epochs import Training
from treeconv.parsers.training.own_tags import for_own_tags
from treeconv.parsers.training.settings import CLASSIC, Settings, SettingsArguments
from treeconv.trees.sentence import Sentence


def train_on(
    treebank: Iterable[Sentence],
    dev: Iterable[Sentence] | None,
    settings: Settings,
    notes: Notes,
    progress: Progress,
    output: Output | None = None,
    on_error: OnError = None,
) -> Engine:
    started = time.monotonic()
    training = Training(treebank, dev, settings, notes, progress, on_error)
    best = None
    checkpoint = output if output is not None and is_replaceable(output) else None
    try:
        for epoch in training.run(training.recipe.templates):
            if best is None:
                epoch = training.with_restorer(epoch)
            line = f"{epoch}/{training.epochs}"
            if training.dev:
                line += f": dev {'F1' if training.spec.phrases else 'LAS'} {epoch.score:.2f}"
            if best is None or epoch.score >= best.score:
                if checkpoint is not None:
                    epoch.engine.save(checkpoint)
                best = epoch
            progress.say(f"{line} ({time.monotonic() - started:.0f} s)")
        assert best is not None
        engine = for_own_tags(best.engine, epoch.engine, training.dev)
        if training.dev:
            most = CLASSIC_SENTENCES if training.recipe.learner in CLASSIC else SENTENCES
            confidence = calibration(engine, training.dev, most)
            engine = Engine(replace(engine.spec, confidence=confidence), engine.tables)
    except KeyboardInterrupt:
        if best is not None and checkpoint is not None:
            notes.notice(f"stopped: {output} holds {best}, the best so far")
        raise
    if output is not None:
        engine.save(output)
    progress.say(f"kept {best}")
    return engine


def train(
    treebank: Treebank,
    *,
    dev: Treebank | None = None,
    output: str | os.PathLike[str] | None = None,
    notes: Notes | None = None,
    **settings: Unpack[SettingsArguments],
) -> Model:
    """Train a parser on dependencies or on phrase structure, and return its best epoch.

    Without `dev`, or a dev file in the treebank's folder, a tenth is held out. `output` is written
    after each epoch that is the best so far. The other arguments are the flags of `treeconv train`.
    """
    with noting(notes) as notes:
        treebank, dev = training_splits(treebank, dev, notes)
        held_out = None if dev is None else sentences_in(dev, notes)
        sentences = sentences_in(treebank, notes)
        return Model(train_on(sentences, held_out, Settings(**settings), notes, Progress(), output))
