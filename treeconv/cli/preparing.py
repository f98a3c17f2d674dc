"""The command split."""

import os
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from treeconv import names
from treeconv.cli import options
from treeconv.cli.command import Command
from treeconv.cli.terminal import reporting_notes, show, show_json
from treeconv.notes import Notes, counted, printable

if TYPE_CHECKING:
    from treeconv.trees.sentence import Sentence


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
