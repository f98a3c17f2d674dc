"""The one place that decides whether a file may be replaced.

Whatever opens input records the file here, with the kind of content that it has. An input may only
be replaced by complete content of the same kind. Files are known by what they are on the disk, so
another path or a link to an input is protected too.
"""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from enum import StrEnum
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, TypeAlias, TypeVar

from treeconv.errors import TreeconvError

if TYPE_CHECKING:
    from treeconv.trees.sentence import Sentence

_S = TypeVar("_S", bound="Sentence")
Identity: TypeAlias = tuple[int, int, int, int]  # device, inode, size and time of last change


class Content(StrEnum):
    """What a file holds, as a message names it."""

    TREEBANK = "a treebank"
    UNWRITABLE = "a treebank in a format that is only read"
    MODEL = "a model"
    CHECKPOINT = "the state of a training"
    TEXT = "text"
    TEMPLATES = "feature templates"
    SETTINGS = "rules or parameters"
    RESULTS = "results"  # a report, a drawing or a table


class _Input(NamedTuple):
    """What is on record about a file that has been read."""

    content: Content
    is_from_folder: bool  # one of several files for which the user named their folder
    has_phrases: bool


_inputs: dict[Identity, _Input] = {}
_checked_parts: set[Identity | None] = set()  # a split may give them sentences of other files
_shared_input = cache(_Input)  # a folder may have a million files


def identity(file: object) -> Identity | None:
    """Return what tells a regular file from all others; None for a missing file or a pipe."""
    with suppress(OSError, ValueError, AttributeError, TypeError):
        file = sys.stdin if file == "-" else file
        status = os.stat(file if isinstance(file, str | os.PathLike) else file.fileno())  # type: ignore[union-attr]
        if stat.S_ISREG(status.st_mode):
            return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns
    return None


def record_input(
    file: object, content: Content, is_from_folder: bool = False, has_phrases: bool = False
) -> None:
    if key := identity(file):
        _inputs[key] = _shared_input(content, is_from_folder, has_phrases)


def record_phrase_structure(file: object) -> None:
    """Note that a treebank which is on record has turned out to hold phrase structure."""
    if known := _input_at(file):
        record_input(file, known.content, known.is_from_folder, True)


def record_replacement(old: Identity | None, path: str) -> None:
    """Protect the new version of an input as the old one was protected."""
    if old is not None and (known := _inputs.get(old)):
        record_input(path, *known)


def forget_inputs() -> None:
    """Begin a new command. A program's inputs stay on record for as long as it runs."""
    _inputs.clear()
    _checked_parts.clear()


def _input_at(file: object) -> _Input | None:
    key = identity(file)
    return None if key is None else _inputs.get(key)


def _replaced_input(target: object) -> _Input | None:
    return _input_at(target) if isinstance(target, str | os.PathLike) and target != "-" else None


def replaces_input(target: object) -> bool:
    return _replaced_input(target) is not None


def _refusal(target: object, cause: str) -> TreeconvError:
    assert isinstance(target, str | os.PathLike)
    return TreeconvError(f"cannot replace {os.fspath(target)}: {cause}")


def check_replaceable(path: str, content: Content) -> None:
    """Raise TreeconvError unless this content may take the place of what is at `path`."""
    if (known := _replaced_input(path)) and known.content != content:
        cause = f"it is an input with {known.content}, and would be left with {content}"
        raise _refusal(path, f"{cause}; name another output")
    if os.path.isdir(path):
        raise TreeconvError(f"cannot write {path}: it is a folder")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise _refusal(path, "it is read-only")


def check_sources_stay(target: object, sources: Iterable[object]) -> None:
    """Refuse to replace a file of trees by a model's conversion or completion, which is a guess."""
    key = identity(target) if isinstance(target, str | os.PathLike) and target != "-" else None
    if key is not None and key in map(identity, sources):
        cause = "it is an input, and its annotation could not be got back from the model's trees"
        raise _refusal(target, f"{cause}; name another output")


def check_starting_model_stays(target: object, start: Identity | None) -> None:
    """Refuse to replace the model that a training goes on from, whose treebank may be gone."""
    if start is not None and replaces_input(target) and identity(target) == start:
        raise _refusal(
            target, "training starts from it, and could not be undone; name another output"
        )


def check_teacher_stays(target: object, teacher: object) -> None:
    if replaces_input(target) and identity(target) == identity(teacher):
        raise _refusal(target, "it is the teacher; name another output")


def check_no_input(target: object) -> None:
    """Refuse to replace any input by a further result, such as a teacher's parses."""
    if replaces_input(target):
        raise _refusal(target, "it is an input; name another file")


def check_standard_output() -> None:
    """Refuse what `treeconv convert FILE >> FILE` does, which would read its own output."""
    if (key := identity(sys.stdout)) in _inputs and key[2]:
        raise TreeconvError("standard output leads into one of the inputs; name another output")


def check_whole_reader(target: object, is_partly_read: bool) -> None:
    if is_partly_read and replaces_input(target):
        cause = "the reader has given out sentences already, which would be lost"
        raise _refusal(target, f"{cause}; make it a list first: list(treeconv.read(...))")


def checked_sentences(sentences: Iterable[_S], target: object, is_plain: bool) -> Iterable[_S]:
    """Pass on the sentences for an output, unless they must not replace the input that is there.

    `is_plain` says that they are dependencies that encode no phrase structure.
    """
    if (known := _replaced_input(target)) is None:
        return sentences
    if is_plain and known.has_phrases:
        raise _refusal(target, "it is an input with phrase structure, which would be lost")
    if known.is_from_folder and identity(target) not in _checked_parts:
        return _from_one_file(sentences, target)
    return sentences


def _from_one_file(sentences: Iterable[_S], target: object) -> Iterator[_S]:
    """Pass sentences on, unless they would replace a file that was read with others of its folder.

    That file may be an earlier output, whose sentences would be written twice, or a part of the
    treebank, which must not be lost.
    """
    file, replaced = None, identity(target)
    for sentence in sentences:
        if sentence.file != file and sentence.file is not None:
            file = sentence.file
            if identity(file) != replaced:
                cause = "it lies in an input folder, and has been read as a part of the treebank"
                raise _refusal(target, f"{cause}; remove it first, or write outside that folder")
        yield sentence


def check_not_emptied(target: object, sentences: int) -> None:
    if not sentences and replaces_input(target) and (identity(target) or (0,) * 4)[2]:
        raise _refusal(target, "it is an input, and would be left without a sentence")


def check_output_folder(folder: str, input_folders: Iterable[str], has_files: bool) -> None:
    """Refuse an output folder within an input folder once it has files, as they would be read."""
    inside = os.path.realpath(folder)
    for given in input_folders:
        if has_files and inside.startswith(os.path.join(os.path.realpath(given), "")):
            raise TreeconvError(
                f"{folder} lies in the input folder {given}, so its files would be read as a part "
                "of the treebank; remove it first, or write outside that folder"
            )


def check_parts(parts: Iterable[str], inputs: Iterable[str | None], is_complete: bool) -> None:
    """Check the files into which a treebank is split.

    They may replace its own files only if that loses nothing and repeats nothing: each sentence
    must be in some part (`is_complete`), and the files to be replaced must be exactly the inputs.
    """
    existing = {key: path for path in parts if (key := identity(path))}
    read = {key: file for file in inputs if (key := identity(file))}
    replaced = [path for key, path in existing.items() if key in read]
    if not replaced:
        cause = None
    elif not is_complete:
        cause = "the sentences that are in no part would be lost"
    elif others := [path for key, path in existing.items() if key not in read]:
        cause = f"the sentences of {others[0]} beside it would be lost"
    elif others := [str(file) for key, file in read.items() if key not in existing]:
        cause = f"may be left from an earlier split of {others[0]}"
    else:
        cause = None
    if cause:
        raise _refusal(replaced[0], f"it is an input, and {cause}; write into another folder")
    _checked_parts.update(existing)
