"""Train a parser or a converter on treebanks as the user names them."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias, Unpack

from treeconv.errors import TreeconvError
from treeconv.formats.io.arguments import Treebank
from treeconv.formats.io.output import Output
from treeconv.formats.io.reading import OnError
from treeconv.formats.io.split_folders import source_splits, training_splits
from treeconv.formats.io.treebanks import sentences_in
from treeconv.keywords import type_checked
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers.model import Model
from treeconv.parsers.model.engine import Engine
from treeconv.parsers.training.settings import Settings, SettingsArguments
from treeconv.parsers.training.teacher import Teacher, Teaching
from treeconv.parsers.training.train import train_model
from treeconv.parsers.training.treebank import WeightedTreebank
from treeconv.trees.sentence import Sentence

Read: TypeAlias = Callable[[Any], Iterator[Sentence]]
_MOST_WEIGHT = 100


class Treebanks(NamedTuple):
    """The treebanks of a training, and the functions that read them."""

    target: Treebank
    dev: Treebank | None
    source: Treebank | None
    read: Read
    read_source: Read
    weights: Sequence[float] = ()  # one for each entry of `target`, which is then a list


class TeacherOptions(NamedTuple):
    """The options with which a parser also learns from a teacher's parses."""

    teacher: Teacher | None = None
    unlabelled: Treebank | None = None
    unlabelled_format: str | None = None
    keep_parses: str | os.PathLike[str] | None = None

    def teaching(self, output: Output | None, notes: Notes) -> Teaching | None:
        teacher, unlabelled, format, keep_parses = self
        if unlabelled is not None:
            return Teaching(teacher, unlabelled, format, keep_parses, output, notes)
        if any(option is not None for option in self):
            raise TreeconvError("a teacher needs a text to parse: give --unlabelled")
        return None


def _weighted(treebanks: Treebanks, notes: Notes) -> tuple[WeightedTreebank, Treebank | None]:
    """Return the training sentences with their weights, and the dev set."""
    parts, weights = treebanks.target, treebanks.weights
    if treebanks.source is not None:
        raise TreeconvError("weights are for a parser, and --source for a converter")
    if not isinstance(parts, list | tuple) or len(parts) != len(weights):
        raise TreeconvError("give a list of treebanks, and one weight for each")
    if not all(weight in range(1, _MOST_WEIGHT + 1) for weight in weights):
        raise TreeconvError(f"a weight is a whole number from 1 to {_MOST_WEIGHT}")
    splits = [training_splits(part, treebanks.dev, notes) for part in parts]
    heaviest_first = sorted(zip(weights, splits, strict=True), key=lambda pair: -pair[0])
    dev = next((dev for _, (_, dev) in heaviest_first if dev is not None), None)
    sentences = [treebanks.read(target) for target, _ in splits]
    return WeightedTreebank(sentences, [*map(int, weights)]), dev


def train_on(
    treebanks: Treebanks,
    settings: Settings,
    notes: Notes,
    progress: Progress,
    output: Output | None,
    on_error: OnError = None,
    teacher_options: TeacherOptions | None = None,
) -> Engine:
    """Train a converter if there is a source, and else a parser."""
    teaching = teacher_options.teaching(output, notes) if teacher_options else None
    if teaching and treebanks.source is not None:
        raise TreeconvError("--unlabelled is for a parser, and --source for a converter")
    sentences: Iterable[Sentence]
    if treebanks.weights:
        sentences, dev = _weighted(treebanks, notes)
    else:
        target, dev = training_splits(treebanks.target, treebanks.dev, notes)
        sentences = treebanks.read(target)
    dev_sentences = None if dev is None else treebanks.read(dev)
    rest = settings, notes, progress, output, on_error
    if treebanks.source is None:
        return train_model(sentences, dev_sentences, *rest, teaching=teaching)
    from treeconv.parsers.training.conversion.training import train_converter

    source, held_out = map(treebanks.read_source, source_splits(treebanks.source, notes))
    return train_converter(sentences, dev_sentences, source, *rest, held_out)


@type_checked
def train(
    treebank: Treebank,
    *,
    source: Treebank | None = None,
    dev: Treebank | None = None,
    weights: Iterable[float] | None = None,
    teacher: Teacher | None = None,
    unlabelled: Treebank | None = None,
    unlabelled_format: str | None = None,
    keep_parses: str | os.PathLike[str] | None = None,
    output: str | os.PathLike[str] | None = None,
    notes: Notes | None = None,
    **settings: Unpack[SettingsArguments],
) -> Model:
    """Train a tokenizer, tagger, lemmatizer and parser on dependencies or phrase structure.

    With `source`, the model learns instead to convert that treebank's scheme to this one's.

    Args:
        treebank: A path, a folder, an open file, a list of those, or any iterable of sentences.
        source: A treebank in another annotation scheme, which may share sentences with `treebank`.
        dev: The treebank on which the best epoch is chosen. By default it is the folder's dev file,
            or else a tenth that is held out.
        weights: For a list of treebanks, how many times each counts.
        teacher: A stronger `Model`, or its file, whose parses of `unlabelled` are learnt too.
        unlabelled: Files of running or tokenized text, or lists of words, or a treebank whose words
            are parsed anew. Without a `teacher`, it is a teacher's parses that were kept.
        unlabelled_format: "raw", "lines", "text", "documents" or a treebank's format, as for
            parsing. By default it is guessed from each file.
        keep_parses: A file that gets the teacher's parses.
        output: A model file, which is written after each epoch that is the best so far.
        notes: Collects what is dropped, repaired or assumed. Without it, that becomes warnings.
        **settings: The flags of `treeconv train` as keywords: `preset`, `epochs`, `seed`, `text`,
            `heads`, `scheme`, `encoder`, `device`, `resume`, `system`, `capacity`, `distance`,
            `search`, `beam`, `learner`, `learner_options`, `update`, `features`, `labels` and
            `without`.
            `start` is a `Model`, or its file, from which training goes on.

    Returns:
        The `Model` of the best epoch.

    Raises:
        InputError: A file is unreadable or malformed.
        TreeconvError: The settings do not go together.

    Example:
        >>> treeconv.train("english.mrg", epochs=1, notes=treeconv.Notes()).kind
        'phrases'
    """
    chosen = Settings.of(settings)
    with noting(notes) as notes:
        read = partial(sentences_in, notes=notes)
        treebanks = Treebanks(
            treebank, dev, source, read, read, [*(() if weights is None else weights)]
        )
        options = TeacherOptions(teacher, unlabelled, unlabelled_format, keep_parses)
        return Model(train_on(treebanks, chosen, notes, Progress(), output, None, options))
