"""Train a model: keep its best epoch, calibrate it, and save it."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from msgspec import UNSET
from msgspec.structs import replace

from treeconv import __version__
from treeconv.formats.io.output import Output
from treeconv.formats.io.protection import check_starting_model_stays
from treeconv.formats.io.reading import OnError
from treeconv.notes import Notes, Progress
from treeconv.parsers.model.description import TrainingSpec
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.scorers.neural.interface import require_extra
from treeconv.parsers.training.arc_calibration import arc_calibration
from treeconv.parsers.training.calibration import CLASSIC_SENTENCES, SENTENCES, calibration
from treeconv.parsers.training.checkpoints import Checkpoint, Checkpointer
from treeconv.parsers.training.completion import guesser_for
from treeconv.parsers.training.data import SourceParts, TrainingData
from treeconv.parsers.training.epochs import Training
from treeconv.parsers.training.predicted_tags import tune_for_predicted_tags
from treeconv.parsers.training.settings import CLASSIC, Settings, resolve_config
from treeconv.parsers.training.text_scores import scores_from_text
from treeconv.trees.sentence import Sentence

if TYPE_CHECKING:
    from treeconv.parsers.training.teacher import Teaching


def train_model(
    treebank: Iterable[Sentence],
    dev: Iterable[Sentence] | None,
    settings: Settings,
    notes: Notes,
    progress: Progress,
    output: Output | None = None,
    on_error: OnError = None,
    source: SourceParts | None = None,
    needs_dev: bool = True,
    teaching: "Teaching | None" = None,
) -> Engine:
    """Train a model on sentences, and return it.

    `output` gets a checkpoint after each best epoch. The last three arguments are TrainingData's.
    """
    checkpointer, neural = Checkpointer(output), None
    checkpointer.check_writable()
    if settings.starting_model:
        check_starting_model_stays(output, settings.starting_model.file)
    if resolve_config(
        settings
    ).neural:  # what is wrong with the encoder shows before any work is done
        require_extra("the neural preset")
        from treeconv.parsers.training.neural.training import NeuralTraining

        neural = NeuralTraining(settings, checkpointer, notes, progress)
    training_data = TrainingData(
        treebank,
        dev,
        settings,
        notes,
        progress,
        on_error,
        source,
        needs_dev,
        guesser_for(settings, progress),
        teaching,
    )
    checkpointer.check_writable()  # all the inputs are known now
    try:
        kept = neural.resume_base_model(training_data) if neural else None
        kept = kept or _train_epochs(
            Training(training_data, notes, progress), checkpointer, progress
        )
        engine = _finish_model(
            neural.train_with(kept.engine, training_data) if neural else kept, training_data
        )
    except KeyboardInterrupt:
        checkpointer.tell(notes)
        raise
    if output is not None:
        engine.save(output)
    if neural:
        engine = neural.finished(engine)
    progress.say(f"kept {checkpointer.name}")
    if progress.is_shown and (scores := scores_from_text(engine, training_data)):
        progress.say(f"from the dev set's running text: {scores}")
    return engine


def _train_epochs(training: Training, checkpointer: Checkpointer, progress: Progress) -> Checkpoint:
    """Run all epochs, and return the one with the best dev score."""
    best = None
    for epoch in training.run(training.config.templates):
        if best is None:
            epoch = training.with_restorer(epoch)
        line = f"{epoch}/{training.epochs}"
        if training.dev:
            line += f": dev {'F1' if training.spec.phrases else 'LAS'} {epoch.score:.2f}"
        if best is None or epoch.score >= best.score or training.keeps_last:
            suffix = " without the network" if training.config.neural else ""
            checkpointer.keep(epoch.engine, f"{epoch}{suffix}")
            best = epoch
        progress.say(f"{line} ({checkpointer.seconds():.0f} s)")
    assert best is not None
    engine = tune_for_predicted_tags(best.engine, epoch.engine, training.dev)
    return Checkpoint(engine, best.number, training.epochs, best.score if training.dev else None)


def _finish_model(kept: Checkpoint, training_data: TrainingData) -> Engine:
    """Return the model with its confidence calibrated, and with the record of its training."""
    engine, learner, dev = kept.engine, training_data.config.learner, training_data.dev
    most = CLASSIC_SENTENCES if learner in CLASSIC else SENTENCES
    confidence = calibration(engine, dev, most) if dev else None
    counts = training_data.words, len(dev), kept.score, kept.epochs, kept.epoch
    settings, start = training_data.settings, training_data.settings.starting_model
    lineage = start.lineage() if start else UNSET
    history = lineage, training_data.teaching or UNSET
    record = TrainingSpec(__version__, settings.on_record(), learner, *counts, *history)
    of_arcs = start.spec.arc_confidence if start else UNSET
    if dev and engine.spec.source is None:
        sample = dev[:: len(dev) // most + 1]
        of_arcs = arc_calibration(engine, sample, of_arcs or engine.arc_estimators)
    spec = replace(engine.spec, confidence=confidence, arc_confidence=of_arcs, training=record)
    return Engine(spec, engine.tables, engine.assembly.reader)
