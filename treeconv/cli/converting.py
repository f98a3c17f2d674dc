"""The commands encode, decode, convert and roundtrip."""

from typing import TYPE_CHECKING, Any

import click

from treeconv.cli import options
from treeconv.cli.terminal import TerminalProgress, show, show_json, telling
from treeconv.errors import TreeconvError
from treeconv.notes import printable

if TYPE_CHECKING:
    from treeconv.jobs.rewriting import Convert


def dispatch(
    job: "Convert", inputs: tuple[str, ...], output: str, scheduler: str | None, *depends_on: str
) -> None:
    """Run a job into one output, into a folder, or on a cluster."""
    from treeconv.jobs.many_files import is_folder, run_each

    with telling() as notes:
        progress = TerminalProgress()
        if scheduler:
            if output == "-":
                raise TreeconvError("--scheduler writes one output for each input: give -o FOLDER")
            from treeconv.jobs.cluster import run_on_cluster

            run_on_cluster(job, [*inputs], output, scheduler, [*depends_on], notes, progress)
        elif is_folder(output):
            run_each(job, [*inputs], output, notes, progress)
        else:
            job.run(inputs, output, notes, progress)


@click.command()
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


@click.command()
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


@click.command()
@options.inputs
@options.strip
@click.option(
    "--trees-only", is_flag=True, help="Leave out headers, comments and markup between the trees."
)
@options.make_continuous
@options.encoding
@options.rewriting
def convert(inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any) -> None:
    """Convert between formats, and say what the target cannot hold.

    \b
    Example:
      treeconv convert negra.export --to tiger -o negra.xml
    """
    from treeconv.jobs.rewriting import Convert

    dispatch(Convert(**flags), inputs, output, scheduler)


@click.command()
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

    with telling() as notes:
        result = check(inputs, format=source_format, notes=notes, **flags)
    if as_json:
        show_json(vars(result))
    else:
        total = f"{result.sentences} sentences, {result.failed} failed"
        show("\n".join([*map(printable, result.differences), total]))
    raise click.exceptions.Exit(int(result.failed > 0))
