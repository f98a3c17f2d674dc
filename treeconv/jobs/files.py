"""The commands that write treebanks, as functions: into one file, a folder, or on a cluster."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, TypedDict, Unpack

from treeconv.encoding.rule_sets import Heads
from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io.output import Output
from treeconv.formats.io.source import Inputs, listed
from treeconv.jobs.converting import Convert, ParseFiles, Restore
from treeconv.jobs.many_files import is_folder, run_each
from treeconv.keywords import type_checked
from treeconv.notes import Notes, Progress, noting


class _Flags(TypedDict, total=False):
    """The keyword arguments that all these functions take."""

    format: str | None  # --from
    encoding: str | None
    skip_bad: bool
    to: str | None
    scheduler: str | None
    notes: Notes | None


class _ConvertFlags(_Flags, total=False):
    layout: str
    scheme: str
    heads: Heads
    strip: Iterable[str]
    trees_only: bool
    make_continuous: bool
    attach_punctuation: bool
    binarize: bool
    horizontal: int | None
    vertical: int
    collapse_unary: bool
    unbinarize: bool
    plain: bool


class _ParseFlags(_Flags, total=False):
    retag: bool
    restore: bool
    jobs: int
    beam: int | None
    nbest: int | None
    make_continuous: bool


def run_job(
    job: Convert,
    inputs: Inputs,
    output: Output,
    scheduler: str | None,
    depends_on: Sequence[str],
    notes: Notes,
    progress: Progress,
) -> None:
    path = os.fspath(output) if isinstance(output, str | os.PathLike) else "-"
    if not (scheduler or is_folder(path)):
        job.run(inputs, output, notes, progress)
        return
    files = listed(inputs)
    paths = [os.fspath(file) for file in files if isinstance(file, str | os.PathLike)]
    if len(paths) < len(files):
        raise UsageError("an open file has no name to give its output in a folder")
    if not scheduler:
        run_each(job, paths, path, notes, progress)
    elif path == "-":
        raise TreeconvError("--scheduler writes one output for each input: give -o FOLDER")
    else:
        from treeconv.jobs.cluster import run_on_cluster

        run_on_cluster(job, paths, path, scheduler, [*depends_on], notes, progress)


def _run(
    kind: type[Convert],
    known: type,
    inputs: Inputs,
    output: Output,
    given: Any,
    model: str | os.PathLike[str] | None = None,
) -> None:
    flags = dict(given)
    if unknown := sorted(flags.keys() - known.__annotations__.keys()):
        raise UsageError(
            f"unknown option {unknown[0]}; choose from {', '.join(known.__annotations__)}"
        )
    scheduler, notes = flags.pop("scheduler", None), flags.pop("notes", None)
    flags["source_format"] = flags.pop("format", None)
    if "strip" in flags:
        what = flags["strip"]
        flags["strip"] = tuple(what.split(",") if isinstance(what, str) else what)
    if model is not None:
        from treeconv.parsers.model.engine import Engine

        flags["engine"] = Engine.load(model)
    with noting(notes) as notes:
        models = [] if model is None else [os.fspath(model)]
        run_job(kind(**flags), inputs, output, scheduler, models, notes, Progress())


@type_checked
def convert_files(inputs: Inputs, output: Output, **flags: Unpack[_ConvertFlags]) -> None:
    """Convert files as `treeconv convert` does, which also encodes and decodes.

    Args:
        inputs: A path, a folder, an open file, or a list of those.
        output: A file, or a folder that gets one output for each input.
        **flags: The command's flags as keywords, such as `strip`, `binarize`, `to`, `encoding`,
            `skip_bad`, `scheduler` and `notes`, with `format` for `--from`.

    Raises:
        InputError: A file is unreadable or malformed.

    Example:
        >>> treeconv.convert_files("english.mrg", "encoded/", to="conllu")
    """
    _run(Convert, _ConvertFlags, inputs, output, flags)


@type_checked
def parse_files(
    model: str | os.PathLike[str], inputs: Inputs, output: Output, **flags: Unpack[_ParseFlags]
) -> None:
    """Parse files as `treeconv parse` does.

    Args:
        model: The path of a model file.
        inputs: A path, a folder, an open file, or a list of those.
        output: A file, or a folder that gets one output for each input.
        **flags: The command's flags as keywords, such as `retag`, `jobs`, `nbest`, `to`,
            `encoding`, `skip_bad`, `scheduler` and `notes`, with `format` for `--from`.

    Raises:
        InputError: A file is unreadable or malformed.
        ModelError: The model file is damaged or too new.

    Example:
        >>> treeconv.parse_files("english.model", "english.mrg", "parsed.mrg")
    """
    _run(ParseFiles, _ParseFlags, inputs, output, flags, model)


@type_checked
def restore_files(
    model: str | os.PathLike[str], inputs: Inputs, output: Output, **flags: Unpack[_Flags]
) -> None:
    """Add empty elements and secondary edges to the trees in files, as `treeconv restore` does.

    Args:
        model: The path of a model file.
        inputs: A path, a folder, an open file, or a list of those.
        output: A file, or a folder that gets one output for each input.
        **flags: The command's flags as keywords: `to`, `encoding`, `skip_bad`, `scheduler` and
            `notes`, with `format` for `--from`.

    Raises:
        InputError: A file is unreadable or malformed.
        ModelError: The model file is damaged or too new.

    Example:
        >>> treeconv.parse_files("english.model", "english.mrg", "parsed.mrg")
        >>> treeconv.restore_files("english.model", "parsed.mrg", "restored.mrg")
    """
    _run(Restore, _Flags, inputs, output, flags, model)
