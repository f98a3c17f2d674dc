"""The commands encode, decode, convert and roundtrip."""

from typing import TYPE_CHECKING, Any

import click

from treeconv.cli import options
from treeconv.cli.command import Command
from treeconv.cli.terminal import TerminalProgress, reporting_notes, show, show_json
from treeconv.notes import counted, printable

if TYPE_CHECKING:
    from treeconv.jobs.rewriting import Convert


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
@options.rewriting
def encode(inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any) -> None:
    """Encode phrase structure as dependencies in CoNLL-U, without loss.

    \b
    Example:
      treeconv encode treebank.mrg -o treebank.conllu
    """
    from treeconv.jobs.rewriting import Encode

    dispatch(Encode(**flags), inputs, output, scheduler)


@click.command(cls=Command)
@options.inputs
@options.make_continuous
@options.strip
@options.rewriting
def decode(inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any) -> None:
    """Turn encoded dependencies, or any parser's attempt at them, back into phrase structure.

    \b
    Example:
      treeconv decode parsed.conllu --to penn -o parsed.mrg
    """
    from treeconv.jobs.rewriting import Decode

    dispatch(Decode(**flags), inputs, output, scheduler)


@click.command(cls=Command)
@options.inputs
@options.strip
@click.option(
    "--trees-only", is_flag=True, help="Leave out headers, comments and markup between the trees."
)
@click.option("--plain", is_flag=True, help="Ordinary dependencies by head rules. This is lossy.")
@click.option("--binarize", is_flag=True, help="From the heads outwards.")
@click.option(
    "--horizontal", metavar="H", type=int, help="Sisters that a new label names.  [default: all]"
)
@click.option(
    "--vertical",
    metavar="V",
    type=int,
    default=1,
    help="2 adds the parent to labels.  [default: 1]",
)
@click.option("--collapse-unary", is_flag=True, help="Binarizing also joins unary chains: S+VP.")
@click.option("--unbinarize", is_flag=True, help="Undo --binarize with any options, exactly.")
@click.option(
    "--attach-punctuation", is_flag=True, help="Move the root's punctuation into the phrases."
)
@options.make_continuous
@options.encoding
@options.rewriting
def convert(inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any) -> None:
    """Convert between formats, and say what the target cannot hold.

    \b
    Example:
      treeconv convert negra.export --to tiger -o negra.xml
      treeconv convert treebank.mrg --plain -o dependencies.conllu
    """
    from treeconv.jobs.rewriting import Convert

    dispatch(Convert(**flags), inputs, output, scheduler)


@click.command(cls=Command)
@options.inputs
@options.encoding
@options.reading
@options.as_json
def roundtrip(
    inputs: tuple[str, ...], as_json: bool, source_format: str | None, **flags: Any
) -> None:
    """Check that encoding and decoding lose nothing; exit with 1 if they do.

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
