"""The commands eval, evalb, compare and report."""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from treeconv.cli import options
from treeconv.cli.command import Command
from treeconv.cli.terminal import report_message, reporting_notes, show, show_json
from treeconv.formats.io.protection import Content
from treeconv.notes import Notes

if TYPE_CHECKING:
    from treeconv.eval.evaluation import Options
    from treeconv.trees.sentence import Sentence


def _open(
    paths: list[str], flags: dict[str, Any], notes: Notes
) -> tuple["list[Iterator[Sentence]]", "Options"]:
    """Return the sentences of the gold file and of each prediction, and the scoring options."""
    from treeconv.eval.evaluation import Options
    from treeconv.formats.io.reading import read_files

    if paths.count("-") > 1:
        raise click.UsageError("only one of the files can be standard input")
    format, encoding = flags.pop("source_format"), flags.pop("encoding")
    return [
        read_files(path, notes, format, encoding, options=["blank_lines"] if i else [])
        for i, path in enumerate(paths)
    ], Options(**flags)


@click.command("eval", cls=Command)
@click.argument("gold", type=options.PATH)
@click.argument("pred", type=options.PATH)
@options.conventions
@click.option(
    "--breakdown", is_flag=True, help="Add tables by category, function, label and length."
)
@click.option("--fail-under", metavar="X", type=float, help="Exit with 1 if F1 or LAS is below X.")
@options.as_json
def evaluate(
    gold: str, pred: str, breakdown: bool, fail_under: float | None, as_json: bool, **flags: Any
) -> None:
    """Score parses by brackets or by attachments.

    The first line of the output says which conventions were used.

    \b
    Example:
      treeconv eval gold.export parsed.export --preset discontinuous
    """
    from treeconv.eval.evaluation import score
    from treeconv.eval.tables import figure, scores_text

    with reporting_notes() as notes:
        (gold_side, predicted_side), conventions = _open([gold, pred], flags, notes)
        scores = score(gold_side, predicted_side, conventions, notes)
    if as_json:
        show_json(scores)
    else:
        show(scores_text(scores, breakdown))
    key = "f1" if "f1" in scores else "las"
    if fail_under is not None and (scores[key] is None or not scores[key] >= fail_under):
        report_message(f"{key.upper()} {figure(scores[key])} is under {fail_under:g}")
        raise click.exceptions.Exit(1)


class _Verbatim(click.Command):
    """Leaves all arguments but --help to the command."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        return super().parse_args(ctx, args if "--help" in args else ["--", *args])


@click.command(
    cls=_Verbatim, context_settings={"help_option_names": ["--help"]}, options_metavar=""
)
@click.argument(
    "arguments", metavar="[--spmrl] [-p PRM] [-e N] GOLD TEST", nargs=-1, type=options.PATH
)
def evalb(arguments: tuple[str, ...]) -> None:
    """Score brackets exactly as EVALB does.

    It has EVALB's flags, output, messages and exit codes, without its size limits. --spmrl selects
    the SPMRL variant, and -h lists all flags.

    \b
    Example:
      treeconv evalb -p COLLINS.prm gold.mrg parsed.mrg
    """
    from treeconv.eval.evalb import run_evalb
    from treeconv.formats.io.output import open_output

    with (
        open_output("-", Content.RESULTS) as output,
        open_output(getattr(sys.stderr, "buffer", sys.stderr), Content.RESULTS) as write_error,
    ):
        code = run_evalb(arguments, output, write_error)
    raise click.exceptions.Exit(code)


@click.command(cls=Command)
@click.argument("gold", type=options.PATH)
@click.argument("a", type=options.PATH)
@click.argument("b", type=options.PATH)
@options.conventions
@click.option(
    "--samples",
    type=int,
    default=10_000,
    show_default=True,
    help="The number of shuffles, and of bootstrap samples.",
)
@click.option(
    "--seed",
    type=int,
    default=1,
    show_default=True,
    help="The random seed. Equal seeds give equal results.",
)
@options.as_json
def compare(
    gold: str, a: str, b: str, samples: int, seed: int, as_json: bool, **flags: Any
) -> None:
    """Test whether two parses differ significantly in F1 or LAS.

    The test is paired, and the difference is A minus B.

    \b
    Example:
      treeconv compare gold.conllu new.conllu baseline.conllu
    """
    from treeconv.eval.significance import compare_sentences
    from treeconv.eval.tables import comparison_text

    with reporting_notes() as notes:
        (gold_side, *systems), conventions = _open([gold, a, b], flags, notes)
        result = compare_sentences([*gold_side], systems, conventions, samples, seed, notes)
    if as_json:
        show_json(result)
    else:
        show(comparison_text(result))


@click.command(cls=Command)
@click.argument("gold", type=options.PATH)
@click.argument("pred", type=options.PATH)
@options.output
@options.conventions
def report(gold: str, pred: str, output: str, **flags: Any) -> None:
    """Write an HTML page for error analysis.

    The page works offline. It has scores, plots and confusions, and shows the worst sentences
    first, with their errors marked and a filter by word or label.

    \b
    Example:
      treeconv report gold.mrg parsed.mrg -o report.html
    """
    from treeconv.drawing.error_report import report_page
    from treeconv.formats.io.output import warn_of_extension

    with reporting_notes() as notes:
        warn_of_extension(output, "HTML", notes, ".html", ".htm")
        (gold_side, predicted_side), conventions = _open([gold, pred], flags, notes)
        show(report_page(gold_side, predicted_side, conventions, notes), output)
