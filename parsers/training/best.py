"""Train a model: keep its best epoch, calibrate it, and save it."""

import os
from collections.abc import Iterable
from typing import Unpack

from msgspec.structs import replace

from treeconv import __version__
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.output import Output
from treeconv.formats.io.reading import OnError
from treeconv.formats.io.split_folders import training_splits
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers.model import Model
from treeconv.parsers.model.description import TrainingSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.neural.interface import require_extra
from treeconv.parsers.training.calibration import CLASSIC_SENTENCES, SENTENCES, calibration
from treeconv.parsers.training.drafts import Drafts, Kept
from treeconv.parsers.training.epochs import Training
from treeconv.parsers.training.groundwork import Groundwork
from treeconv.parsers.training.own_tags import for_own_tags
from treeconv.parsers.training.settings import CLASSIC, Settings, SettingsArguments, recipe_for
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
    drafts, neural = Drafts(output), None
    drafts.check_writable()
    if recipe_for(settings).neural:  # what is wrong with the encoder shows before any work is done
        require_extra("the neural preset")
        from treeconv.parsers.training.neural.training import NeuralTraining

        neural = NeuralTraining(settings, drafts, notes, progress)
    ground = Groundwork(treebank, dev, settings, notes, progress, on_error)
    drafts.check_writable()  # all the inputs are known now
    try:
        kept = neural.resumed(ground) if neural else None
        kept = kept or _best(Training(ground, notes, progress), drafts, progress)
        engine = _finished(neural.added_to(kept.engine, ground) if neural else kept, ground)
    except KeyboardInterrupt:
        drafts.tell(notes)
        raise
    if output is not None:
        engine.save(output)
    if neural:
        engine = neural.finished(engine)
    progress.say(f"kept {drafts.name}")
    return engine


def _best(training: Training, drafts: Drafts, progress: Progress) -> Kept:
    best = None
    for epoch in training.run(training.recipe.templates):
        if best is None:
            epoch = training.with_restorer(epoch)
        line = f"{epoch}/{training.epochs}"
        if training.dev:
            line += f": dev {'F1' if training.spec.phrases else 'LAS'} {epoch.score:.2f}"
        if best is None or epoch.score >= best.score:
            drafts.keep(epoch.engine, f"{epoch}" + " without the network" * training.recipe.neural)
            best = epoch
        progress.say(f"{line} ({drafts.seconds():.0f} s)")
    assert best is not None
    engine = for_own_tags(best.engine, epoch.engine, training.dev)
    return Kept(engine, best.number, training.epochs, best.score if training.dev else None)


def _finished(kept: Kept, ground: Groundwork) -> Engine:
    """Calibrated, and with the record of its training."""
    engine, learner, dev = kept.engine, ground.recipe.learner, ground.dev
    most = CLASSIC_SENTENCES if learner in CLASSIC else SENTENCES
    confidence = calibration(engine, dev, most) if dev else None
    counts = ground.words, len(dev), kept.score, kept.epochs, kept.epoch
    record = TrainingSpec(__version__, ground.settings.on_record(), learner, *counts)
    spec = replace(engine.spec, confidence=confidence, training=record)
    return Engine(spec, engine.tables, engine.assembly.reader)


@type_checked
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
    chosen = Settings.of(settings)
    with noting(notes) as notes:
        treebank, dev = training_splits(treebank, dev, notes)
        held_out = None if dev is None else sentences_in(dev, notes)
        sentences = sentences_in(treebank, notes)
        return Model(train_on(sentences, held_out, chosen, notes, Progress(), output))
