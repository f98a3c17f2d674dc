"""A treebank of Universal Dependencies is a folder, whose files are named after their split."""

import os
import re
from typing import NamedTuple

from treeconv.errors import InputError
from treeconv.formats.arguments import Treebank, files_or_sentences
from treeconv.formats.registry import uncompressed_name
from treeconv.formats.source import Input, files_in
from treeconv.notes import Notes

_NAME = re.compile(r"(?:.*[-_.])?(train|dev|test)(?:[-_][a-z0-9]{1,2})*\.conllu", re.IGNORECASE)


class Splits(NamedTuple):
    train: list[Input]
    dev: list[Input]
    test: list[Input]


def _splits_in(folder: str, notes: Notes) -> Splits | None:
    """Copies in folders below those files, such as `not-to-release`, do not count."""
    files = [*files_in(folder, Notes())]
    named = {
        file: found[1].lower()
        for file in files
        if (found := _NAME.fullmatch(uncompressed_name(os.path.basename(file))))
    }
    if not named:
        return None
    top = min(file.count(os.sep) for file in named)
    named = {file: split for file, split in named.items() if file.count(os.sep) == top}
    splits, told = Splits([], [], []), []
    for split, collected in zip(Splits._fields, splits, strict=True):
        own = [file for file in named if named[file] == split]
        collected += own
        told += [f"{split} is {', '.join(map(os.path.basename, own))}"] if own else []
    notes.notice(f"{folder} has splits: {'; '.join(told)}")
    notes.count("files passed over, as they belong to no split", len(files) - len(named))
    return splits


def by_split(inputs: list[Input], notes: Notes) -> Splits:
    """Whatever is not such a folder is for training."""
    splits, with_splits = Splits([], [], []), ""
    for given in inputs:
        own = None
        if isinstance(given, str | os.PathLike) and os.path.isdir(given):
            own = _splits_in(os.fspath(given), notes)
            with_splits = os.fspath(given) if own else with_splits
        for collected, more in zip(splits, own or ([given], [], []), strict=True):
            collected += more
    if with_splits and not splits.train:
        cause = "there is no train file; to train on a dev or test file, name that file"
        raise InputError(cause, with_splits)
    return splits


def training_splits(
    treebank: Treebank, dev: Treebank | None, notes: Notes
) -> tuple[Treebank, Treebank | None]:
    """What to train on, and what to choose the epoch by: `dev`, else the folder's own."""
    if not isinstance(given := files_or_sentences(treebank), list):
        return given, dev
    splits = by_split(given, notes)
    return splits.train, (splits.dev or None) if dev is None else dev
