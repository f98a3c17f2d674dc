"""The commands stats, validate, show and info."""

from typing import Any

import click

from treeconv import names
from treeconv.cli import options, terminal
from treeconv.cli.command import Command
from treeconv.cli.terminal import reporting_notes, show_json
from treeconv.notes import counted, printable


@click.command(cls=Command)
@options.inputs
@options.heads
@options.reading
@options.as_json
def stats(
    inputs: tuple[str, ...], heads: str, as_json: bool, source_format: str | None, **flags: Any
) -> None:
    """Describe a treebank: sizes, gap degree, non-projectivity and labels.

    It also names the bracket dialect and the head rules, and counts how often no head rule matched.
    The JSON has `sentences`, `words` and a key for each further row.

    \b
    Example:
      treeconv stats treebank.export
    """
    from treeconv.eval.tables import flattened, table
    from treeconv.formats.io.treebanks import read
    from treeconv.jobs.statistics import describe

    with reporting_notes() as notes:
        result = describe(read(inputs, format=source_format, notes=notes, **flags), heads)
    if as_json:
        show_json(result)
    else:
        terminal.show(table(flattened(result)))


@click.command(cls=Command)
@options.inputs
@options.source
@options.as_json
def validate(
    inputs: tuple[str, ...], source_format: str | None, encoding: str | None, as_json: bool
) -> None:
    """List every problem in a treebank, with its position.

    The exit code is 1 if there is any. The JSON keys are `sentences`, `words`, `problems`, and
    `remarks` on what is odd but allowed.

    \b
    Example:
      treeconv validate treebank.conllu
    """
    from treeconv.jobs.validation import validate as check

    with reporting_notes() as notes:
        result = check(inputs, format=source_format, encoding=encoding, notes=notes)
    if as_json:
        lists = {"problems": result.problems, "remarks": result.remarks}
        show_json(vars(result) | {key: [*map(vars, errors)] for key, errors in lists.items()})
    else:
        numbers = result.sentences, result.words, len(result.problems)
        total = ", ".join(map(counted, numbers, ("sentence", "word", "problem")))
        lines = [*(f"remark: {remark}" for remark in result.remarks), *map(str, result.problems)]
        terminal.show("\n".join([*map(printable, lines), total]))
    raise click.exceptions.Exit(int(bool(result.problems)))


@click.command(cls=Command)
@click.argument("source", metavar="IN", type=options.PATH)
@click.option(
    "-n",
    "--sentence",
    "--number",
    "number",
    help="The sentence to draw: its number, counting from 1, or its id.  [default: 1]",
)
@click.option("--id", help="The id of the sentence to draw.")
@click.option(
    "--match",
    "pattern",
    metavar="PATTERN",
    help="Draw the subtrees that fit this Tregex pattern: in the chosen sentence, or else in all.",
)
@click.option(
    "--limit",
    type=click.IntRange(0),
    default=10,
    show_default=True,
    help="The most matches to draw, or 0 for all.",
)
@click.option(
    "--to",
    "style",
    type=click.Choice(names.DRAWING_STYLES),
    help="The kind of drawing.  [default: by the extension, or else text]",
)
@click.option(
    "--encoded", is_flag=True, help="Draw the phrase structure above its encoding as dependencies."
)
@options.encoding
@options.output
@options.reading
def show(
    source: str,
    number: str | None,
    id: str | None,
    pattern: str | None,
    limit: int,
    style: str | None,
    encoded: bool,
    scheme: str,
    heads: str,
    output: str,
    source_format: str | None,
    **flags: Any,
) -> None:
    """Draw a sentence or a subtree in the terminal, for LaTeX or as an image.

    Links lead from traces to their antecedents, and along secondary edges. A LaTeX document names
    the engine that it needs. PNG and PDF need the extra `figures`.

    \b
    Example:
      treeconv show treebank.export -n 3 --encoded -o tree.svg
      treeconv show treebank.mrg -n 3 --match SBAR --to forest -o clause.tex
    """
    from treeconv.formats.io.treebanks import read
    from treeconv.jobs.showing import DrawingRequest

    if number and id:
        raise click.UsageError("choose the sentence by its number or by its id, not both")
    choice = int(number) if number and number.isdecimal() else number or id
    with reporting_notes() as notes:
        sentences = read(source, format=source_format, notes=notes, **flags)
        request = DrawingRequest(choice, pattern, limit, scheme if encoded else None, heads)
        request.write(sentences, style, output, notes)


@click.command(cls=Command)
@click.argument("model", type=click.Path())
@options.as_json
def info(model: str, as_json: bool) -> None:
    """Tell how a model was trained, and what it predicts.

    \b
    Example:
      treeconv info english.model
    """
    from treeconv.parsers.model.information import information_in, information_text

    found = information_in(model)
    if as_json:
        show_json(found)
    else:
        terminal.show(printable(information_text(found)))
