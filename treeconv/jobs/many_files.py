"""Run a job file by file, with one output for each input in a folder."""

import os
from dataclasses import replace

from treeconv.errors import TreeconvError
from treeconv.formats import registry
from treeconv.formats.source import files_in
from treeconv.jobs.rewriting import Convert
from treeconv.notes import Notes, Progress


def is_folder(output: str) -> bool:
    return output.endswith(("/", os.sep)) or os.path.isdir(output)


def plan(job: Convert, inputs: list[str], folder: str, notes: Notes) -> dict[str, tuple[str, str]]:
    """Each output's input and format. An input folder's layout is kept."""
    outputs: dict[str, tuple[str, str]] = {}
    for given in inputs:
        if given == "-":
            raise TreeconvError("standard input has no name to give its output in a folder")
        if not os.path.exists(given):
            raise TreeconvError(f"{given}: No such file or directory")
        inside = os.path.isdir(given)
        for file in files_in(given, notes) if inside else [given]:
            name = os.path.relpath(file, given) if inside else os.path.basename(file)
            stem, extension = os.path.splitext(registry.uncompressed_name(name))
            format = job.format_for_file(file)
            fitting = registry.lookup(format).extensions
            output = os.path.join(
                folder, stem + (extension if extension in fitting else fitting[0])
            )
            if output in outputs:
                raise TreeconvError(f"{outputs[output][0]} and {file} would both become {output}")
            outputs[output] = file, format
    return outputs


def run_one(job: Convert, file: str, format: str, output: str, notes: Notes) -> None:
    try:
        os.makedirs(os.path.dirname(output), exist_ok=True)
    except OSError as error:
        raise TreeconvError(f"cannot write {output}: {error.strerror}") from None
    replace(job, to=format).run(file, output, notes)


def run_each(
    job: Convert, inputs: list[str], folder: str, notes: Notes, progress: Progress
) -> None:
    tasks = list(plan(job, inputs, folder, notes).items())
    for output, (file, format) in progress.track("files", tasks):
        run_one(job, file, format, output, notes)
