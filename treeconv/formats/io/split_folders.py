"""Recognise a folder that holds a treebank's train, dev and test parts, in any format."""

import os
import re
from typing import NamedTuple

from treeconv.errors import InputError
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.detection import by_content
from treeconv.formats.io.protection import Content, record_input
from treeconv.formats.io.source import Input, Source, files_in, is_input, name_of
from treeconv.formats.registry import DEFAULT_FOR_DEPENDENCIES, by_extension, uncompressed_name
from treeconv.notes import Notes

_PARTS = {
    **dict.fromkeys(("train", "training"), "train"),
    **dict.fromkeys(("dev", "devel", "development", "valid", "validation"), "dev"),
    **dict.fromkeys(("test", "testing"), "test"),
}
_PART = rf"({'|'.join(_PARTS)})(?:[-_]?set)?"
# Such as fr_gsd-ud-train.conllu, de_hdt-ud-train-a-1.conllu, ptb.test and dev.German.gold.ptb.
_FILE = re.compile(
    rf"(?:.*?[-_.])??{_PART}(?:[-_][a-z0-9]{{1,2}})*(?:\.[\w+-]+)*", re.IGNORECASE | re.DOTALL
)
_FOLDER = re.compile(_PART, re.IGNORECASE)
_FOLD = re.compile(r"fold[-_]?[0-9]+", re.IGNORECASE)


class Splits(NamedTuple):
    """The files of a treebank's train, dev and test parts."""

    train: list[Input]
    dev: list[Input]
    test: list[Input]


class _Named(NamedTuple):
    """A file whose own name, or that of a folder above it, is the name of a part."""

    part: str
    above: tuple[str, ...]  # the folders above whatever has that name


def _named(path: str) -> _Named | None:
    *folders, name = path.split(os.sep)
    for depth, folder in enumerate(folders):
        if found := _FOLDER.fullmatch(folder):
            return _Named(_PARTS[found[1].lower()], tuple(folders[:depth]))
    found = _FILE.fullmatch(uncompressed_name(name))
    return _Named(_PARTS[found[1].lower()], tuple(folders)) if found else None


def _format_of(file: str) -> str | None:
    """Return the format by the extension, else by the content; None for text, logs and models."""
    if format := by_extension(file):
        return format
    try:
        return by_content(Source(file, None, Notes()).head, file)
    except InputError:
        return None


def _one_format(named: dict[str, _Named]) -> dict[str, _Named]:
    """Keep one format of parts that exist in several: CoNLL-U, or else the first with a train file.

    Training on both would see each sentence twice.
    """
    formats = {file: format for file in named if (format := _format_of(file))}
    with_train = [format for file, format in formats.items() if named[file].part == "train"]
    choices = with_train or [*formats.values()]
    chosen = (
        DEFAULT_FOR_DEPENDENCIES
        if DEFAULT_FOR_DEPENDENCIES in choices
        else next(iter(choices), None)
    )
    kept = {named[file].part for file in formats if formats[file] == chosen}
    return {
        file: named[file]
        for file, format in formats.items()
        if format == chosen or named[file].part not in kept
    }


def _splits_in(folder: str, notes: Notes) -> Splits | None:
    """Return the splits in a folder, or None.

    Copies in subfolders, as `not-to-release`, do not count.
    """
    files = [*files_in(folder, Notes())]
    candidates = ((file, _named(os.path.relpath(file, folder))) for file in files)
    named = _one_format({file: name for file, name in candidates if name})
    top = min((len(name.above) for name in named.values()), default=0)
    named = {file: name for file, name in named.items() if len(name.above) == top}
    is_conllu = any(by_extension(file) == DEFAULT_FOR_DEPENDENCIES for file in named)
    if not is_conllu and {name.part for name in named.values()} <= {"train"}:
        return None
    folds = {part for name in named.values() for part in name.above if _FOLD.fullmatch(part)}
    if len(folds) > 1:
        example = os.path.join(folder, min(folds))
        cause = f"each of its folds trains on the others' test sentences; name one, as in {example}"
        raise InputError(cause, folder)
    splits = Splits([], [], [])
    for file, name in named.items():
        getattr(splits, name.part).append(file)
    if not (splits.train or is_conllu):  # the rest of the treebank goes by other names
        formats = {*map(_format_of, named)}
        splits.train.extend(f for f in files if f not in named and by_extension(f) in formats)
    told = (f"{part} is {_listed(chosen)}" for part, chosen in splits._asdict().items() if chosen)
    notes.notice(f"{folder} has splits: {'; '.join(told)}")
    notes.count("files passed over, as they belong to no split", len(files) - sum(map(len, splits)))
    return splits


def _listed(files: list[Input]) -> str:
    names = [os.path.basename(name_of(file)) for file in files]
    return ", ".join(names) if len(names) < 5 else f"{names[0]} and {len(names) - 1} more files"


def _warn_of_named_files(files: list[Input], notes: Notes) -> None:
    """Warn of dev and test files among those for training, as a shell's `parts/*` would
    give them.
    """
    parts: dict[str, list[Input]] = {}
    for file in files:
        name = _named(os.sep.join(name_of(file).split(os.sep)[-2:]))
        parts.setdefault(name.part if name else "", []).append(file)
    if "train" in parts and (held_out := parts.get("dev", []) + parts.get("test", [])):
        notes.notice(
            f"warning: training on {_listed(held_out)} too; give their folder instead, or name "
            "the train files alone"
        )


def by_split(inputs: list[Input], notes: Notes) -> Splits:
    """Sort the inputs into train, dev and test. Whatever is no folder of splits is for training."""
    splits, with_splits = Splits([], [], []), ""
    for given in inputs:
        found = None
        if isinstance(given, str | os.PathLike) and os.path.isdir(given):
            found = _splits_in(os.fspath(given), notes)
            with_splits = os.fspath(given) if found else with_splits
        for collected, more in zip(splits, found or ([given], [], []), strict=True):
            collected += more
    if with_splits and not splits.train:
        cause = "there is no train file; to train on a dev or test file, name that file"
        raise InputError(cause, with_splits)
    _warn_of_named_files(splits.train, notes)
    for file in (*splits.train, *splits.dev, *splits.test):
        record_input(file, Content.TREEBANK)
    return splits


def source_splits(source: Treebank, notes: Notes) -> tuple[Treebank, Treebank]:
    """Return a conversion's source to train on, and the dev and test files of its folders."""
    if not isinstance(given := files_or_sentences(source), list):
        return given, []
    train: list[Input] = []
    held_out: list[Input] = []
    for item in given:
        found = None
        if isinstance(item, str | os.PathLike) and os.path.isdir(item):
            found = _splits_in(os.fspath(item), notes)
        train += found.train if found else [item]
        held_out += found.dev + found.test if found else []
    for file in (*train, *held_out):
        record_input(file, Content.TREEBANK)
    return (train, held_out) if train else (held_out, [])


def training_splits(
    treebank: Treebank, dev: Treebank | None, notes: Notes
) -> tuple[Treebank, Treebank | None]:
    """Return what to train on, and what to choose the epoch by: `dev`, or else the folder's own."""
    if is_input(dev):
        record_input(dev, Content.TREEBANK)
    if not isinstance(given := files_or_sentences(treebank, copies=False), list):
        return given, dev
    splits = by_split(given, notes)
    return splits.train, (splits.dev or None) if dev is None else dev
