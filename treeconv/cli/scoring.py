"""The commands eval, evalb, compare and report."""

import sys
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from treeconv import names
from treeconv.cli import options
from treeconv.cli.command import Command, SectionOption
from treeconv.cli.terminal import report_message, reporting_notes, show, show_json
from treeconv.formats.io.protection import Content
from treeconv.notes import Notes

if TYPE_CHECKING:
    from treeconv.eval.interface import PredictionScorer
    from treeconv.trees.sentence import Sentence

_table_option = partial(click.option, cls=SectionOption, section="Options for a table of systems")
_SAMPLES: dict[str, Any] = {
    "type": int,
    "default": 10_000,
    "show_default": True,
    "help": "The number of shuffles, and of bootstrap samples.",
}


def _open(
    paths: list[str], flags: dict[str, Any], notes: Notes
) -> tuple["Iterator[Sentence]", "PredictionScorer"]:
    """Return the sentences of the gold file, which is the first path, and how to score."""
    from treeconv.eval.evaluation import Options
    from treeconv.eval.interface import PredictionScorer
    from treeconv.formats.io.reading import read_files

    options.check_one_pipe(paths)
    format, encoding = flags.pop("source_format"), flags.pop("encoding")
    gold = read_files(paths[0], notes, format, encoding)
    return gold, PredictionScorer(Options(**flags), notes, format, encoding)


@click.command("eval", cls=Command)
@click.argument("gold", type=options.PATH)
@click.argument("pred", nargs=-1, required=True, type=options.PATH)
@options.conventions
@options.lenient
@click.option(
    "--breakdown", is_flag=True, help="Add tables by category, function, label and length."
)
@click.option("--errors", is_flag=True, help="Add the errors by type, such as PP attachment.")
@options.error_classes
@click.option("--ted", is_flag=True, help="Add the tree edit distance score.")
@click.option("--la", is_flag=True, help="Add the leaf-ancestor score.")
@click.option("--fail-under", metavar="X", type=float, help="Exit with 1 if F1 or LAS is below X.")
@options.as_json
@_table_option(
    "--table", type=click.Choice(names.TABLE_STYLES), help="Print a row for each system, as this."
)
@_table_option(
    "--columns",
    metavar="KEY,...",
    default="",
    callback=options.comma_separated,
    help="The scores to show, by their JSON keys, such as f1,cutoff.f1,by_category.NP.f1.",
)
@_table_option(
    "--names",
    metavar="NAME,...",
    default="",
    callback=options.comma_separated,
    help="A name for each PRED. Those with the same name are runs of one system.",
)
@_table_option(
    "--group",
    metavar="REGEX",
    help="Remove this from the names, so that a system's runs get the same one.",
)
@_table_option("--baseline", metavar="NAME", help="Mark significant differences from this system.")
@_table_option("--intervals", is_flag=True, help="Give F1 or LAS a 95% bootstrap interval.")
@_table_option("--samples", **_SAMPLES)
@_table_option("--seed", type=int, default=1, show_default=True, help="The random seed for those.")
def evaluate(
    gold: str,
    pred: tuple[str, ...],
    breakdown: bool,
    fail_under: float | None,
    as_json: bool,
    table: str | None,
    **flags: Any,
) -> None:
    """Score parses by brackets or by attachments.

    The output says which conventions were used. Several predictions give a table, with a row for
    each system.

    \b
    Example:
      treeconv eval gold.export parsed.export --preset discontinuous
      treeconv eval gold.mrg old.mrg new-*.mrg --group '-[0-9]' --baseline old.mrg --table latex
    """
    from treeconv.eval.systems import TableOptions
    from treeconv.eval.tables import figure, scores_text

    table_options = TableOptions(**{name: flags.pop(name) for name in TableOptions.__annotations__})
    if breakdown and not as_json and (pred[1:] or table or table_options.is_asked_for()):
        raise click.UsageError("in a table, name the scores of a breakdown with --columns")
    if table and as_json:
        raise click.UsageError("give --table or --json, not both")
    with reporting_notes() as notes:
        sentences, scoring = _open([gold, *pred], flags, notes)
        results = scoring.results(sentences, pred, table_options, table)
    if as_json:
        show_json(results)
    else:
        show(str(results) if isinstance(results, list) else scores_text(results, breakdown))
    is_under = False
    for scores in results if isinstance(results, list) else [results]:
        key = "f1" if "f1" in scores else "las"
        if fail_under is not None and (scores[key] is None or not scores[key] >= fail_under):
            system = f"{scores['system']}: " if "system" in scores else ""
            report_message(f"{system}{key.upper()} {figure(scores[key])} is under {fail_under:g}")
            is_under = True
    raise click.exceptions.Exit(int(is_under))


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
@options.lenient
@click.option("--samples", **_SAMPLES)
@options.seed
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
    from treeconv.eval.significance import compare_predictions
    from treeconv.eval.tables import comparison_text

    with reporting_notes() as notes:
        read, scoring = _open([gold, a, b], flags, notes)
        sentences = [*read]
        systems = scoring.predictions(sentences, [a, b])
        result = compare_predictions(sentences, systems, samples, seed, notes)
    if as_json:
        show_json(result)
    else:
        show(comparison_text(result))


@click.command(cls=Command)
@click.argument("gold", type=options.PATH)
@click.argument("pred", type=options.PATH)
@click.argument("other", required=False, type=options.PATH)
@options.output
@options.conventions
@options.lenient
@options.error_classes
def report(gold: str, pred: str, other: str | None, output: str, **flags: Any) -> None:
    """Write an HTML page that shows what a parser gets wrong.

    The page works offline. It has the scores and a chart of the error types, each of which leads to
    its sentences. With a second prediction, it shows where only one of the two is right.

    \b
    Example:
      treeconv report gold.mrg parsed.mrg -o report.html
    """
    from treeconv.drawing.error_report import report_page
    from treeconv.formats.io.output import warn_of_extension

    paths = [pred] if other is None else [pred, other]
    with reporting_notes() as notes:
        warn_of_extension(output, "HTML", notes, ".html", ".htm")
        sentences, scoring = _open([gold, *paths], flags | {"errors": True}, notes)
        show(report_page([*sentences], paths, scoring), output)
