"""Run a job file by file, with one output for each input in a folder."""

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from treeconv.encoding.rule_sets import TreebankRules, rules_for
from treeconv.errors import AllSkippedError, InputError, TreeconvError
from treeconv.formats import registry
from treeconv.formats.io import protection
from treeconv.formats.io.output import Output, OutputGroup
from treeconv.formats.io.protection import Content
from treeconv.formats.io.source import (
    Inputs,
    check_not_read_back,
    expand,
    files_in,
    listed,
    without_companions,
)
from treeconv.heads.finder import HeadRules
from treeconv.heads.samples import BY_SAMPLE, look_ahead
from treeconv.jobs.converting import Convert
from treeconv.jobs.parsing import ParseFiles
from treeconv.names import RUNNING_TEXT_FORMATS
from treeconv.notes import Notes, Progress
from treeconv.trees.sentence import Sentence


class Task(NamedTuple):
    """One input file, and the output that it becomes."""

    file: str
    format: str  # of the output
    output: str
    rules: HeadRules | None  # those of its treebank, where they are chosen by looking at trees


def is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output)


def _files(inputs: list[str], notes: Notes) -> dict[str, str]:
    """Return each input file with its name in the output folder.

    An input folder's layout is kept.
    """
    names: dict[str, str] = {}
    for given in without_companions([*inputs], notes):
        if given == "-":
            raise TreeconvError("standard input has no name to give its output in a folder")
        if not os.path.exists(given):
            raise TreeconvError(f"{given}: No such file or directory")
        if os.path.isdir(given):
            names |= {file: os.path.relpath(file, given) for file in files_in(given, notes)}
        else:
            names[given] = os.path.basename(given)
    return names


def _treebank_rules(job: Convert, files: list[str]) -> HeadRules | None:
    """Return the rules that one run over all these files would choose."""

    def sentences() -> Iterable[Sentence]:
        for file in files:
            with suppress(InputError):  # its own task will report it
                yield from job.read(file, Notes())

    sample, _ = look_ahead(sentences())
    return rules_for(sample, job.heads) if sample.trees else None


def _check_outputs(job: Convert, tasks: list[Task], files: list[str]) -> None:
    """Find each output that cannot be written before any is."""
    is_text = job.source_format in (*RUNNING_TEXT_FORMATS, registry.TOKENIZED_TEXT)
    for file in files:
        protection.record_input(file, Content.TEXT if is_text else Content.TREEBANK)
    by_identity = {key: file for file in files if (key := protection.identity(file))}
    for task in tasks:
        protection.check_replaceable(task.output, Content.TREEBANK)
        replaced = protection.identity(task.output)
        if replaced in by_identity and not job.may_replace_input:
            protection.check_sources_stay(task.output, files)
        if replaced in by_identity and replaced != protection.identity(task.file):
            other = by_identity[replaced]
            raise TreeconvError(f"the output for {task.file} would replace the input {other}")


def plan(
    job: Convert, inputs: list[str], folder: str, notes: Notes
) -> tuple[list[Task], list[TreeconvError]]:
    """Return the tasks, and an error for each file that is too broken to have one."""
    tasks: dict[str, Task] = {}
    errors: list[TreeconvError] = []
    check_not_read_back(folder, inputs)
    files = _files(inputs, notes)
    for file, name in files.items():
        try:
            format = job.format_for_file(file)
        except InputError as error:
            errors.append(error)
            continue
        stem = os.path.splitext(registry.uncompressed_name(name))[0]
        output = os.path.join(folder, stem + registry.extension_for(format, name))
        if output in tasks:
            raise TreeconvError(f"{tasks[output].file} and {file} would both become {output}")
        tasks[output] = Task(file, format, output, None)
    _check_outputs(job, [*tasks.values()], [*files])
    needs_rules = (
        job.make_continuous
        or job.binarize
        or job.writes_phrases is False
        or not all(registry.lookup(task.format).holds_phrases for task in tasks.values())
    )
    if not (needs_rules and job.chooses_rules and job.heads in BY_SAMPLE) or job.unbinarize:
        return [*tasks.values()], errors
    treebanks: dict[str, list[str]] = {}
    for task in tasks.values():
        treebanks.setdefault(_kind(task.file), []).append(task.file)
    rules = {kind: _treebank_rules(job, files) for kind, files in treebanks.items()}
    return [task._replace(rules=rules[_kind(task.file)]) for task in tasks.values()], errors


def _kind(file: str) -> str:
    """Return a file's extension without a number.

    Files that share it may belong to one treebank.
    """
    return os.path.splitext(registry.uncompressed_name(file))[1].lstrip(".").strip("0123456789")


def run_on_machine(
    job: Convert, inputs: Inputs, output: Output, notes: Notes, progress: Progress | None = None
) -> None:
    """Run a job into one output. A parser with several jobs shares a large file among processes."""
    files = listed(inputs)
    if not job.may_replace_input:
        protection.check_sources_stay(output, expand(files, Notes()))
    if isinstance(job, ParseFiles) and job.can_run_in_parts() and len(files) == 1:
        path = os.fspath(files[0]) if isinstance(files[0], str | os.PathLike) else "-"
        if path != "-" and os.path.isfile(path):
            from treeconv.jobs.parsing_in_parts import parse_in_parts

            if parse_in_parts(job, path, output, notes, progress or Progress()) is not None:
                return
    job.run(files, output, notes, progress)


def run_one(job: Convert, task: Task, notes: Notes, group: OutputGroup | None = None) -> bool:
    """Return whether there is an output. In a `group`, it takes its name with the others."""
    try:
        if group is None:
            os.makedirs(os.path.dirname(task.output), exist_ok=True)
    except OSError as error:
        raise TreeconvError(f"cannot write {task.output}: {error.strerror}") from None
    output = task.output if group is None else group.member(task.output, Content.TREEBANK)
    heads = job.heads if task.rules is None else TreebankRules(task.rules, str(job.heads))
    try:
        run_on_machine(replace(job, to=task.format, heads=heads), task.file, output, notes)
    except AllSkippedError:
        notes.count("files without an output, as all their sentences were skipped")
        return False
    return True


def fail_with(errors: list[TreeconvError], notes: Notes) -> None:
    """Name each error; the first ends the job."""
    for error in errors[1:]:
        notes.notice(f"error: {error}")
    if errors:
        raise errors[0]


def run_each(
    job: Convert, inputs: list[str], folder: str, notes: Notes, progress: Progress
) -> None:
    """Run a job for each input file.

    A broken file does not stop the others, unless they are to replace their inputs: a treebank is
    then changed whole or not at all. So is the folder if an output cannot be written.
    """
    tasks, errors = plan(job, inputs, folder, notes)
    is_in_place = any(protection.replaces_input(task.output) for task in tasks)
    with OutputGroup() as group:
        for task in progress.track("files", tasks):
            try:
                run_one(job, task, notes, group)
            except InputError as error:
                errors.append(error)
        if is_in_place and errors:
            notes.notice("no file was changed, as the outputs were to replace their inputs")
            fail_with(errors, notes)
    fail_with(errors, notes)
