"""The commands search and split."""

import os
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from treeconv import names
from treeconv.cli import options
from treeconv.cli.command import Command, PatternCommand
from treeconv.cli.terminal import reporting_notes, show, show_json, show_lines
from treeconv.notes import Notes, counted, printable

if TYPE_CHECKING:
    from treeconv.trees.sentence import Sentence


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
@options.heads
@options.output
@options.to
@options.reading
@options.as_json
def search(
    pattern: str,
    inputs: tuple[str, ...],
    count: bool,
    sentences: bool,
    frequencies: bool,
    what: str | None,
    nodes: tuple[str, ...],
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
    """
    from treeconv.formats.io.output import warn_of_extension
    from treeconv.formats.io.tables import row_for_terminal, tsv_row
    from treeconv.formats.io.treebanks import read
    from treeconv.jobs import searching

    if count + sentences + frequencies > 1:
        raise click.UsageError("give only one of --count, --sentences and --frequencies")
    if (what or nodes) and (count or sentences):
        raise click.UsageError("--show and --node are for the list of matches, or --frequencies")
    if (to and not sentences) or (as_json and sentences):
        raise click.UsageError("--sentences goes with --to, and all other output with --json")
    query = searching.Query(pattern, heads)
    with reporting_notes() as notes:
        treebank = read(inputs, format=source_format, notes=notes, **flags)
        if as_json:
            warn_of_extension(output, "JSON", notes, ".json")
        elif not sentences:
            warn_of_extension(output, "lines with tabs between their columns", notes, ".tsv")
        if count:
            return show(str(query.count(treebank, notes)), output)
        if sentences:
            from treeconv.jobs.writing import write_all

            found = query.sentences(treebank, notes)
            write_all(found, output, to, notes, heads=heads, is_selection=True)
            return None
        rows = query.rows(treebank, nodes, what or "tree", notes)
        keys = ("count",) if frequencies else ("file", "sentence")
        table: Iterable[tuple[Any, ...]] = (
            searching.frequencies(rows)
            if frequencies
            else (
                (sentence.file, sentence.id or str(sentence.number), texts)
                for sentence, texts in rows
            )
        )
        if as_json:
            items = (dict(zip((*keys, "nodes"), row, strict=True)) for row in table)
            return show_lines(_json_lines(items), output)
        line = row_for_terminal if output == "-" and sys.stdout.isatty() else tsv_row
        return show_lines((line([*row[:-1], *row[-1]]) for row in table), output)


@click.command(cls=Command)
@options.inputs
@click.option(
    "-o",
    "--output",
    metavar="FOLDER",
    required=True,
    type=click.Path(file_okay=False),
    help="The folder that gets the train, dev and test files, or a subfolder for each fold.",
)
@click.option(
    "--ratio",
    metavar="A,B,C",
    help="The shares of train, dev and test. Two numbers leave dev out.  [default: 80,10,10]",
)
@click.option(
    "--train",
    metavar="RANGES",
    help="The ranges that go into train, such as 1-800,901-.  [default: the rest]",
)
@click.option("--dev", metavar="RANGES", help="The ranges that go into dev.")
@click.option("--test", metavar="RANGES", help="The ranges that go into test.")
@click.option(
    "--folds", metavar="K", type=int, help="Write train and test files for K-fold cross-validation."
)
@click.option(
    "--by",
    type=click.Choice(names.SPLIT_UNITS),
    default="sentences",
    show_default=True,
    help="What is counted and kept whole. Files may also be named, as in --test '23/*'.",
)
@click.option("--in-order", is_flag=True, help="Cut the treebank as it stands, not at random.")
@click.option(
    "--seed",
    type=int,
    default=1,
    show_default=True,
    help="The random seed. Equal seeds give equal parts.",
)
@options.to
@options.reading
@options.as_json
def split(
    inputs: tuple[str, ...], output: str, to: str | None, as_json: bool, **flags: Any
) -> None:
    """Split a treebank into train, dev and test, or into folds.

    The parts are drawn by a ratio, or named as ranges of sentences, documents or files. The JSON
    has the number of sentences for each path.

    \b
    Example:
      treeconv split treebank.export --ratio 90,5,5 -o parts
    """
    from treeconv.formats.io.source import check_not_read_back
    from treeconv.formats.io.treebanks import read
    from treeconv.jobs.splitting import Rule, write_parts

    if output == "-":
        raise click.UsageError("the parts are several files: give -o a folder")
    reading = {"format": flags.pop("source_format")}
    reading |= {name: flags.pop(name) for name in ("encoding", "skip_bad")}
    rule, whole = Rule(**flags), partial(read, inputs, **reading)
    check_not_read_back(output, inputs)
    with reporting_notes() as notes:
        is_pipe = any(
            path == "-" or not (os.path.isfile(path) or os.path.isdir(path)) for path in inputs
        )
        held = [*whole(notes=notes)] if is_pipe else None

        def again(told: Notes) -> "Iterator[Sentence]":
            return whole(notes=told) if held is None else iter(held)

        counts = write_parts(again, rule, output, to, notes)
    if as_json:
        show_json(counts)
    else:
        show(
            "\n".join(f"{printable(path)}: {counted(n, 'sentence')}" for path, n in counts.items())
        )
