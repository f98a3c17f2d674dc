"""Score a finished model as users will run it: on running text, and without gold tags."""

from treeconv.encoding.codec import words_of
from treeconv.errors import InputError
from treeconv.eval.evaluation import Options, score
from treeconv.notes import Notes
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.model.requests import Request
from treeconv.parsers.training.data import TrainingData
from treeconv.parsers.training.tokenizer.running_text import (
    SpacedSentence,
    as_written,
    has_running_text,
    running_text,
    spaced_like,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.phrases import Tree

_OF_TEXT = {"words_f1": "words", "sentences_f1": "sentences"}
_OF_DEPENDENCIES = {"upos": "UPOS", "ufeats": "features", "lemmas": "lemmas", "las": "LAS"}


def _dev_text(training_data: TrainingData) -> list[SpacedSentence] | None:
    """Return the dev sentences as they are written, if they or `--text` say that of all."""
    columns = [words_of(each) if isinstance(each, Tree) else each for each in training_data.dev]
    written = as_written([each for each in columns if isinstance(each, DependencyTree)])
    if has_running_text(written):
        return written
    found = spaced_like(written, as_written(training_data.text or ()))
    return [*filter(None, found)] if found and None not in found else None


def scores_from_text(engine: Engine, training_data: TrainingData) -> str | None:
    """Return the scores from the dev set's running text as a line, or None if it has no text."""
    if engine.spec.tokenizer is None or not (written := _dev_text(training_data)):
        return None
    chunks = (paragraph.encode() for paragraph in running_text(written) if paragraph)
    parses = engine.parsed(engine.tokenizer().sentences(chunks, None, Notes()), Request(), Notes())
    options = Options() if engine.spec.phrases else Options(preset="ud")
    try:
        scores = score(training_data.dev, parses, options, Notes())
    except InputError:  # the text is spelled otherwise than the words; the model is fine even so
        return None
    names = _OF_TEXT | ({"f1": "F1"} if engine.spec.phrases else _OF_DEPENDENCIES)
    has_column = {
        "ufeats": any(feats != "_" for _, _, feats in engine.spec.lexicon.classes),
        "upos": any(upos != "_" for upos, _, _ in engine.spec.lexicon.classes),
        "lemmas": engine.spec.lexicon.has_lemmas,
    }
    return ", ".join(
        f"{name} {scores.get(key, 100):.2f}"
        for key, name in names.items()
        if has_column.get(key, True)
    )
