"""The commands that write treebanks, as functions: into one file, a folder, or on a cluster."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, TypedDict, Unpack, cast

from treeconv.encoding.rule_sets import Heads
from treeconv.errors import TreeconvError, UsageError
from treeconv.formats.io.arguments import Treebank, files_or_sentences
from treeconv.formats.io.output import Output
from treeconv.formats.io.source import Inputs, listed
from treeconv.jobs.converting import Convert, Restore
from treeconv.jobs.many_files import is_folder, run_each, run_on_machine
from treeconv.jobs.parsing import ParseFiles
from treeconv.jobs.scheme_conversion import MODEL_FLAGS, ConvertScheme, without_model_flags
from treeconv.keywords import listed_names, type_checked
from treeconv.notes import Notes, Progress, noting
from treeconv.parsers.passes.tokenizer.users_tokens import Whole, users_pattern

if TYPE_CHECKING:
    from treeconv.parsers.model import Model, Parse
    from treeconv.trees.sentence import Sentence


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
    token_ranges: bool


class _ModelFlags(_ConvertFlags, total=False):
    model: "str | os.PathLike[str] | Model | None"
    confidence: bool
    restore: bool
    jobs: int
    beam: int | None


class _ParseFlags(_Flags, total=False):
    retag: bool
    restore: bool
    jobs: int
    beam: int | None
    nbest: int | None
    valid: bool
    keep_arcs: bool
    arc_confidence: bool
    whole: Whole | None
    split_multiword_tokens: bool
    token_ranges: bool
    text_field: str
    id_field: str | None
    keep_fields: Iterable[str]
    without: Iterable[str]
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
        run_on_machine(job, inputs, output, notes, progress)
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


def _loaded(model: Any) -> "Model":
    from treeconv.parsers.model import Model, load

    return model if isinstance(model, Model) else load(model)


def _run(
    kind: type[Convert],
    known: type,
    inputs: Inputs,
    output: Output,
    given: Any,
    model: "str | os.PathLike[str] | Model | None" = None,
) -> None:
    flags = dict(given)
    if unknown := sorted(flags.keys() - known.__annotations__.keys()):
        raise UsageError(
            f"unknown option {unknown[0]}; choose from {', '.join(known.__annotations__)}"
        )
    scheduler, notes = flags.pop("scheduler", None), flags.pop("notes", None)
    flags["source_format"] = flags.pop("format", None)
    for name in flags.keys() & {"strip", "keep_fields", "without"}:
        flags[name] = tuple(listed_names(flags[name]))
    if "whole" in flags:
        flags["whole"] = users_pattern(flags["whole"])
    models = [os.fspath(model)] if isinstance(model, str | os.PathLike) else []
    if kind is not Convert:
        if scheduler and not models:
            raise UsageError("a scheduler needs the path of the model's file, to check its outputs")
        flags["engine"] = _loaded(model)._engine
    with noting(notes) as notes:
        run_job(kind(**flags), inputs, output, scheduler, models, notes, Progress())


@type_checked
def convert_files(inputs: Inputs, output: Output, **flags: Unpack[_ModelFlags]) -> None:
    """Convert files as `treeconv convert` does, which also encodes and decodes.

    Args:
        inputs: A path, a folder, an open file, or a list of those.
        output: A file, or a folder that gets one output for each input.
        **flags: The command's flags as keywords, such as `model`, `strip`, `binarize`, `to`,
            `encoding`, `skip_bad`, `scheduler` and `notes`, with `format` for `--from`.

    Raises:
        InputError: A file is unreadable or malformed.

    Example:
        >>> treeconv.convert_files("english.mrg", "encoded/", to="conllu")
    """
    given: dict[str, Any] = {**flags}
    if (model := given.pop("model", None)) is not None:
        _run(ConvertScheme, _ModelFlags, inputs, output, given, model)
    else:
        _run(Convert, _ModelFlags, inputs, output, without_model_flags(given))


@type_checked
def convert(
    treebank: Treebank, output: Output | None = None, **flags: Unpack[_ModelFlags]
) -> "Sentence | Parse | Iterator[Sentence | Parse] | None":
    """Convert a treebank to another annotation scheme, with a model that `train` has learnt.

    Args:
        treebank: One sentence, or a treebank: a path, a folder, an open file, or an iterable of
            sentences.
        output: A file or a folder. With it, this function is `convert_files`.
        **flags: `model`, which is a `Model` or the path of one, and the keywords of
            `Model.convert`.

    Returns:
        What `Model.convert` returns, or None if there is an `output`.

    Raises:
        InputError: A file is malformed, or holds the other kind of tree than the source did.
        ModelError: The model is a parser.

    Example:
        >>> next(treeconv.convert("english.mrg", model="to-ud.model")).format
        'conllu'
    """
    if output is not None:
        if not isinstance(files := files_or_sentences(treebank), list):
            raise UsageError("an output is for files; pass converted sentences to `write`")
        convert_files(files, output, **flags)
        return None
    given: dict[str, Any] = {**flags}
    if (model := given.pop("model", None)) is None:
        raise UsageError("give a model, or an output for a conversion between formats")
    if unknown := sorted(given.keys() - {"notes", *MODEL_FLAGS}):
        raise UsageError(f"the option {unknown[0]} is unknown, or needs an output")
    return cast("Iterator[Sentence]", _loaded(model).convert(treebank, **given))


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
            `whole`, `valid`, `without`, `encoding`, `skip_bad`, `scheduler` and `notes`, with
            `format` for `--from` and the list `keep_fields` for `--keep-field`.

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
