"""The command search."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import click

from treeconv import names
from treeconv.cli import options
from treeconv.cli.command import PatternCommand
from treeconv.cli.terminal import reporting_notes, show, show_lines


def _show_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], as_csv: bool, output: str
) -> None:
    from treeconv.formats.io.tables import csv_row, row_for_terminal, tsv_row

    if as_csv:
        mark = "" if output == "-" else "\ufeff"  # without it, Excel does not take a file for UTF-8
        show_lines(chain([mark + csv_row(header)], map(csv_row, rows)), output)
    else:
        show_lines(
            map(row_for_terminal if output == "-" and sys.stdout.isatty() else tsv_row, rows),
            output,
        )


def _json_lines(items: Iterable[object]) -> Iterator[str]:
    """Yield the lines of one JSON list, without holding its items in memory."""
    import json

    mark = "["
    for item in items:
        yield mark + json.dumps(item)
        mark = ","
    yield "]" if mark == "," else "[]"


@click.command(cls=PatternCommand)
@click.argument("pattern")
@options.inputs
@click.option("--count", is_flag=True, help="Print only the number of matching nodes.")
@click.option("--by-file", is_flag=True, help="Print the number of matches in each file.")
@click.option("--sentences", is_flag=True, help="Write the sentences that match, as a treebank.")
@click.option(
    "--frequencies",
    is_flag=True,
    help="Print how often each shown text occurs, the most frequent first.",
)
@click.option(
    "--show",
    "what",
    type=click.Choice(names.SHOWN),
    help="What to print of each matching node.  [default: tree]",
)
@click.option(
    "--node",
    "nodes",
    metavar="NAME",
    multiple=True,
    help="Show the node with this name in the pattern, in place of the first. Give it "
    "several times for several columns.",
)
@click.option(
    "--column",
    "columns",
    metavar="NAME.FIELD",
    multiple=True,
    help="Show one field of a named node, such as verb.lemma, np.words or np.left. Give it "
    "several times for several columns.",
)
@click.option(
    "--context",
    metavar="N",
    type=click.IntRange(1),
    help="Add the columns left and right, with N words on each side of the match.",
)
@click.option(
    "--all",
    "finds_all",
    is_flag=True,
    help="Give a match for every binding of the named nodes, and not only for the first.",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print a table with a header, as CSV.")
@options.heads
@options.output
@options.to
@options.reading
@options.as_json
def search(
    pattern: str,
    inputs: tuple[str, ...],
    count: bool,
    by_file: bool,
    sentences: bool,
    frequencies: bool,
    what: str | None,
    nodes: tuple[str, ...],
    columns: tuple[str, ...],
    context: int | None,
    finds_all: bool,
    as_csv: bool,
    heads: str,
    output: str,
    to: str | None,
    as_json: bool,
    source_format: str | None,
    **flags: Any,
) -> None:
    """Find the nodes that fit a Tregex pattern.

    Each match is printed with its file and its sentence.

    \b
    Example:
      treeconv search '@VP < (@NP $+ @NP)' treebank.mrg
      treeconv search '@PP <<# (IN=word)' treebank.mrg --node word --show words --frequencies
      treeconv search '@VP=vp < @PP=pp' treebank.mrg --all --csv --column vp.head --column pp.words
    """
    from treeconv.formats.io.output import warn_of_extension
    from treeconv.formats.io.treebanks import read
    from treeconv.jobs import search_tables
    from treeconv.jobs.searching import Query

    if (count or by_file) + sentences + frequencies > 1:
        raise click.UsageError("give only one of --count, --sentences and --frequencies")
    if (what or nodes or columns or context) and (count or by_file or sentences):
        raise click.UsageError(
            "--column, --context, --show and --node are for the list of matches, or --frequencies"
        )
    if (to and not sentences) or as_json + as_csv + sentences > 1:
        raise click.UsageError(
            "--sentences goes with --to, and all other output with --json or --csv"
        )
    query = Query(pattern, heads, finds_all)
    query.gives_hints = True
    with reporting_notes() as notes:
        treebank = read(inputs, format=source_format, notes=notes, **flags)
        if sentences:
            from treeconv.jobs.writing import write_all

            found = query.sentences(treebank, notes)
            write_all(found, output, to, notes, heads=heads, is_selection=True)
            return None
        if as_json or as_csv:
            warn_of_extension(
                output, "JSON" if as_json else "CSV", notes, ".json" if as_json else ".csv"
            )
        else:
            warn_of_extension(output, "lines with tabs between their columns", notes, ".tsv")
        if count or by_file:
            counts = query.counts_by_file(treebank, notes)
            if not by_file:
                return show("count\n" * as_csv + str(counts.total()), output)
            if as_json:
                items = ({"file": file, "count": number} for file, number in counts.items())
                return show_lines(_json_lines(items), output)
            return _show_table(("file", "count"), counts.items(), as_csv, output)
        chosen = search_tables.columns_for(query.pattern.names, nodes, what, columns, bool(context))
        rows = search_tables.rows(query, treebank, chosen, context, notes)
        keys = ("count",) if frequencies else ("file", "sentence")
        table: Iterable[tuple[Any, ...]] = (
            search_tables.frequencies(rows)
            if frequencies
            else (
                (sentence.file, sentence.id or str(sentence.number), texts)
                for sentence, texts in rows
            )
        )
        if as_json:
            records = (dict(zip((*keys, "nodes"), row, strict=True)) for row in table)
            return show_lines(_json_lines(records), output)
        header = [*keys, *map(str, chosen)]
        return _show_table(header, ([*row[:-1], *row[-1]] for row in table), as_csv, output)
