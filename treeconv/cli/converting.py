"""The commands encode, decode, convert and roundtrip."""

from functools import partial
from typing import TYPE_CHECKING, Any

import click

from treeconv.cli import options
from treeconv.cli.command import Command, SectionOption
from treeconv.cli.terminal import TerminalProgress, reporting_notes, show, show_json
from treeconv.notes import counted, printable

if TYPE_CHECKING:
    from treeconv.jobs.converting import Convert

_model_option = partial(
    click.option, cls=SectionOption, section="Options for another annotation scheme"
)


def dispatch(
    job: "Convert", inputs: tuple[str, ...], output: str, scheduler: str | None, *depends_on: str
) -> None:
    """Run a job into one output, into a folder, or on a cluster."""
    from treeconv.jobs.files import run_job

    with reporting_notes() as notes:
        run_job(job, inputs, output, scheduler, depends_on, notes, TerminalProgress())


@click.command(cls=Command)
@options.inputs
@options.encoding
@options.strip
@options.writing_files
def encode(inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any) -> None:
    """Encode phrase structure as dependencies in CoNLL-U, without loss.

    The labels are not Universal Dependencies: each holds a piece of the phrase structure.

    \b
    Example:
      treeconv encode treebank.mrg -o treebank.conllu
    """
    from treeconv.jobs.converting import Encode

    dispatch(Encode(**flags), inputs, output, scheduler)


@click.command(cls=Command)
@options.inputs
@options.make_continuous
@options.strip
@options.writing_files
def decode(inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any) -> None:
    """Turn encoded dependencies back into phrase structure.

    Any parser's heads and labels give a well-formed tree. Each repair is counted.

    \b
    Example:
      treeconv decode parsed.conllu --to penn -o parsed.mrg
    """
    from treeconv.jobs.converting import Decode

    dispatch(Decode(**flags), inputs, output, scheduler)


@click.command(cls=Command)
@options.inputs
@_model_option(
    "--model",
    type=click.Path(),
    help="Convert to the annotation scheme that this model has learnt with `train --source`.",
)
@_model_option(
    "--confidence",
    is_flag=True,
    help="Give each sentence the probability that it is wholly right. Check the lowest first.",
)
@_model_option(
    "--restore", is_flag=True, help="Add empty elements, their indices, and secondary edges."
)
@_model_option(
    "--jobs",
    type=int,
    default=1,
    show_default=True,
    help="The number of threads. It does not change the output.",
)
@_model_option("--beam", type=int, help="A beam width in place of the model's own.")
@options.layout("line")
@options.strip
@click.option(
    "--trees-only", is_flag=True, help="Leave out headers, comments and markup between the trees."
)
@click.option(
    "--plain",
    is_flag=True,
    help="Write ordinary dependencies by head rules. They cannot be decoded.",
)
@click.option("--binarize", is_flag=True, help="Binarize the trees from their heads outwards.")
@click.option(
    "--horizontal",
    metavar="H",
    type=int,
    help="The horizontal Markov order: how many sisters a binarized label names.  [default: all]",
)
@click.option(
    "--vertical",
    metavar="V",
    type=int,
    default=1,
    help="The vertical Markov order: 2 adds the parent's category to each label.  [default: 1]",
)
@click.option(
    "--collapse-unary",
    is_flag=True,
    help="When binarizing, also collapse unary chains into one node, as in S+VP.",
)
@click.option(
    "--unbinarize", is_flag=True, help="Undo --binarize exactly, whatever its options were."
)
@click.option(
    "--attach-punctuation",
    is_flag=True,
    help="Move the punctuation beneath the root into the phrases.",
)
@options.make_continuous
@options.token_ranges
@options.encoding
@options.writing_files
def convert(
    inputs: tuple[str, ...], output: str, scheduler: str | None, model: str | None, **flags: Any
) -> None:
    """Convert a treebank to another format or scheme, or transform its trees.

    Phrase structure is encoded for a CoNLL format, and an encoded treebank is decoded for a
    phrase-structure format. Whatever the target format cannot hold is counted. With --model, the
    options that transform trees apply to the converted ones.

    \b
    Example:
      treeconv convert negra.export --to tiger -o negra.xml
      treeconv convert treebank.mrg --plain -o dependencies.conllu
      treeconv convert treebank/ --model to-ud.model -o converted/
    """
    from treeconv.jobs.converting import Convert
    from treeconv.jobs.scheme_conversion import ConvertScheme, without_model_flags

    if model is None:
        dispatch(Convert(**without_model_flags(flags)), inputs, output, scheduler)
        return
    from treeconv.parsers.model.engine import Engine

    dispatch(ConvertScheme(engine=Engine.load(model), **flags), inputs, output, scheduler, model)


@click.command(cls=Command)
@options.inputs
@options.encoding
@options.reading
@options.as_json
def roundtrip(
    inputs: tuple[str, ...], as_json: bool, source_format: str | None, **flags: Any
) -> None:
    """Check that encoding and decoding lose nothing of a treebank.

    It encodes, writes, reads and decodes each file, then compares the trees, and also the text with
    that of the source file. The exit code is 1 if anything differs. The JSON keys are `sentences`,
    `failed` and `differences`.

    \b
    Example:
      treeconv roundtrip treebank.export --scheme ordered
    """
    from treeconv.jobs.round_trip import roundtrip as check

    with reporting_notes() as notes:
        result = check(inputs, format=source_format, notes=notes, **flags)
    if as_json:
        show_json(vars(result))
    else:
        total = f"{counted(result.sentences, 'sentence')}, {result.failed} failed"
        show("\n".join([*map(printable, result.differences), total]))
    raise click.exceptions.Exit(int(result.failed > 0))
