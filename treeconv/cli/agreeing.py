"""The command agree."""

from typing import Any

import click

from treeconv.cli import options
from treeconv.cli.command import Command
from treeconv.cli.terminal import reporting_notes, show, show_json


@click.command(cls=Command)
@click.argument("inputs", metavar="A B...", nargs=-1, required=True, type=options.PATH)
@options.conventions
@click.option(
    "--samples",
    type=int,
    default=200_000,
    show_default=True,
    help="The most pairs of trees for the expected disagreement. If there are more, it samples.",
)
@options.seed
@click.option(
    "--limit",
    type=int,
    default=10,
    show_default=True,
    help="How many of the sentences with most disagreement to list, or 0 for all.",
)
@options.as_json
def agree(
    inputs: tuple[str, ...],
    samples: int,
    seed: int,
    limit: int,
    as_json: bool,
    source_format: str | None,
    encoding: str | None,
    **flags: Any,
) -> None:
    """Measure the agreement between annotators.

    Each file or folder is one annotator's work. On the sentences that they share, it gives
    Krippendorff's alpha over tree edit distance, and F1 or LAS for each two annotators.

    \b
    Example:
      treeconv agree first.conllu second.conllu third/
    """
    from treeconv.eval.agreement import agreement
    from treeconv.eval.evaluation import Options
    from treeconv.eval.tables import agreement_text
    from treeconv.formats.io.reading import read_files

    options.check_one_pipe(inputs)
    with reporting_notes() as notes:
        treebanks = [
            read_files(path, notes, source_format, encoding, options=["any_heads"])
            for path in inputs
        ]
        result = agreement(treebanks, inputs, Options(**flags), (samples, seed), limit, notes)
    if as_json:
        show_json(result)
    else:
        show(agreement_text(result))
