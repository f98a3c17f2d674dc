"""The commands rewrite, diff and check."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from treeconv import names
from treeconv.cli import options
from treeconv.cli.command import Command
from treeconv.cli.terminal import report_message, reporting_notes, show_json, show_lines
from treeconv.notes import counted, printable

if TYPE_CHECKING:
    from treeconv.jobs.rewriting import Rewriting

_SUMMARY_LINES = 30


def _summary_lines(summary: dict[str, int], is_whole: bool = False) -> Iterator[str]:
    shown = [*summary.items()][: None if is_whole else _SUMMARY_LINES]
    yield from (f"{sort}: {count}" for sort, count in shown)
    if len(shown) < len(summary):
        yield f"and {counted(len(summary) - len(shown), 'more sort')} of change"


def _rule_lines(result: "Rewriting", is_dry_run: bool) -> Iterator[str]:
    for rule in result.rules:
        counts = f"{counted(rule.edits, 'edit')} in {counted(rule.sentences, 'sentence')}"
        yield f"line {rule.line}: {counts}: {rule.pattern}"
    verb = "would change" if is_dry_run else "changed"
    files = f" in {counted(len(result.files), 'file')}" if result.files else ""
    deleted = f", {result.deleted} of them deleted" if result.deleted else ""
    yield f"{result.changed} of {counted(result.sentences, 'sentence')} {verb}{files}{deleted}"


@click.command(cls=Command)
@click.argument("script", type=options.PATH)
@options.inputs
@click.option(
    "--in-place", is_flag=True, help="Replace the files that change: all of them, or none."
)
@click.option("--dry-run", is_flag=True, help="Write nothing, and show each change instead.")
@options.output_or_folder(None)
@options.layout("keep")
@options.to
@options.heads
@options.reading
@options.as_json
def rewrite(
    script: str,
    inputs: tuple[str, ...],
    output: str | None,
    as_json: bool,
    source_format: str | None,
    **flags: Any,
) -> None:
    """Change trees by the rules of a Tsurgeon script.

    The edits of each rule are counted. With --json, trees are written only to -o or in place, and
    the keys are `sentences`, `changed`, `deleted`, `edits`, `rules`, `files` and `changes`.

    \b
    Example:
      treeconv rewrite objects.tsurgeon treebank/ --dry-run
      treeconv rewrite objects.tsurgeon treebank/ --in-place
    """
    from treeconv.jobs import rewriting

    if script == "-" and "-" in inputs:
        raise click.UsageError("standard input can give the script or the trees, but not both")
    if as_json and output == "-":
        raise click.UsageError("standard output can take the trees or --json, but not both")
    target: Any = output
    if output is None and not flags["in_place"]:
        target = rewriting.Nowhere() if as_json else "-"
    with reporting_notes() as notes:
        result = rewriting.rewrite(
            script, inputs, output=target, format=source_format, notes=notes, **flags
        )
    lines = [*_rule_lines(result, flags["dry_run"])]
    if as_json:
        show_json({key: value for key, value in asdict(result).items() if key != "treebank"})
    elif flags["dry_run"]:
        from treeconv.jobs.diffing import change_lines, summary_of

        changes = [*change_lines(result.changes), "", *_summary_lines(summary_of(result.changes))]
        show_lines(map(printable, [*changes, *lines] if result.changes else lines), "-")
    else:
        for line in lines:
            report_message(line)


@click.command(cls=Command)
@click.argument("old", type=options.PATH)
@click.argument("new", type=options.PATH)
@click.option("--summary", is_flag=True, help="Print only how often each sort of change occurs.")
@click.option(
    "-o",
    "--output",
    metavar="PAGE",
    type=click.Path(),
    help="Write an HTML page that draws each changed pair of trees, and print only the summary.",
)
@options.reading
@options.as_json
def diff(
    old: str, new: str, summary: bool, as_json: bool, source_format: str | None, **flags: Any
) -> None:
    """Show what has changed between two versions of a treebank.

    They are compared as trees, whatever their formats and layouts. The exit code is 1 if anything
    differs. The JSON keys are `same`, `changed`, `added`, `removed`, `moved`, `renamed`, `summary`
    and `changes`.

    \b
    Example:
      treeconv diff old/ new/ -o changes.html
    """
    from treeconv.jobs import diffing

    if old == new == "-":
        raise click.UsageError("standard input can give only one of the versions")
    with reporting_notes() as notes:
        result = diffing.diff(old, new, format=source_format, notes=notes, **flags)
    if as_json:
        show_json(asdict(result))
    else:
        details = [] if summary or flags["output"] else [*diffing.change_lines(result.changes)]
        lines = [*details, *[""] * bool(details), *_summary_lines(result.summary, summary)]
        show_lines(map(printable, [*lines, result.totals()]), "-")
    raise click.exceptions.Exit(int(bool(result)))


@click.command(cls=Command)
@options.inputs
@click.option(
    "--rules",
    metavar="FILE",
    type=click.Path(),
    help="A file of search patterns that must never match, each with its message.",
)
@click.option(
    "--model",
    type=click.Path(dir_okay=False),
    help="A parser that has not seen the treebank, to find the arcs that it is sure are wrong.",
)
@click.option(
    "--only",
    metavar="WHICH,...",
    default=",".join(names.CERTAINTIES),
    show_default=True,
    help="The findings to look for: matches of the rules, sure errors, and likely ones.",
)
@click.option("--all", is_flag=True, help="List also the likely errors with little evidence.")
@click.option(
    "--limit",
    metavar="N",
    type=click.IntRange(0),
    help="Print only so many findings of each kind; 0 for all.  [default: 20, or 0 with --all]",
)
@options.heads
@options.reading
@options.as_json
def check(
    inputs: tuple[str, ...],
    limit: int | None,
    as_json: bool,
    source_format: str | None,
    **flags: Any,
) -> None:
    """Find probable annotation errors, the most suspicious first.

    The exit code is 1 if there are any. The JSON has all of them as `findings`, each with the keys
    `certainty`, `kind`, `message`, `evidence`, `file`, `line`, `sentence` and `score`.

    \b
    Example:
      treeconv check treebank/
      treeconv check treebank/ --rules guidelines.txt --only rule,sure
      treeconv check new.conllu --model ud.model
    """
    from treeconv.jobs import checking

    with reporting_notes() as notes:
        findings = checking.check(inputs, format=source_format, notes=notes, **flags)
    if as_json:
        show_json({"findings": [*map(asdict, findings)]})
    else:
        limit = (0 if flags["all"] else 20) if limit is None else limit
        show_lines(map(printable, checking.finding_lines(findings, limit)), "-")
    raise click.exceptions.Exit(int(bool(findings)))
