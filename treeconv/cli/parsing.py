"""The commands parse, restore and blend."""

from functools import partial
from typing import Any

import click

from treeconv.cli import converting, options
from treeconv.cli.command import Command, SectionOption
from treeconv.cli.reading import reader_for
from treeconv.cli.terminal import reporting_notes

_text_option = partial(click.option, cls=SectionOption, section="Options for text")


@click.command(cls=Command)
@click.argument("model", type=click.Path())
@options.inputs
@click.option(
    "--retag",
    is_flag=True,
    help="Predict tags, lemmas and features even where the input has them, and copy no DEPS.",
)
@click.option(
    "--restore", is_flag=True, help="Add empty elements, their indices, and secondary edges."
)
@click.option(
    "--jobs",
    type=int,
    default=1,
    show_default=True,
    help="The number of cores. It does not change the output.",
)
@click.option("--beam", type=int, help="A beam width in place of the model's own.")
@click.option(
    "--nbest",
    metavar="K",
    type=int,
    help="Write up to K parses of each sentence, with confidences.",
)
@click.option(
    "--confidence", is_flag=True, help="Give each parse its confidence, as --nbest 1 does."
)
@click.option(
    "--arc-confidence",
    is_flag=True,
    help="Give each word and phrase the probability that it is right, in CoNLL-U or jsonl.",
)
@click.option(
    "--keep-arcs",
    is_flag=True,
    help="Keep the input's heads, labels and phrases, and build the rest around them.",
)
@click.option(
    "--valid", is_flag=True, help="Obey the rules of Universal Dependencies on a tree's structure."
)
@options.without("Save the time of predicting lemmas, or morphological features.")
@options.make_continuous
@options.token_ranges
@_text_option(
    "--whole",
    metavar="FILE",
    type=click.Path(),
    help="Tokens that are never split, one to a line. A line between slashes is a regular "
    "expression.",
)
@_text_option(
    "--split-multiword-tokens",
    is_flag=True,
    help="In tokenized text, split tokens such as French `du` into their words.",
)
@_text_option(
    "--text-field",
    metavar="NAME",
    default="text",
    show_default=True,
    help="The field that holds a document's text.",
)
@_text_option(
    "--id-field",
    metavar="NAME",
    help="The field that holds a document's id.  [default: id, or else its number]",
)
@_text_option(
    "--keep-field",
    "keep_fields",
    metavar="NAME",
    multiple=True,
    help="A further field to carry into the output, or * for all. Give it once for each.",
)
@options.writing_files
def parse(
    model: str,
    inputs: tuple[str, ...],
    output: str,
    scheduler: str | None,
    confidence: bool,
    whole: str | None,
    **flags: Any,
) -> None:
    """Parse text, or the words of a treebank, with a trained model.

    Text needs --from: raw for running text, lines for one untokenized sentence to a line, text for
    one tokenized sentence to a line, and documents for the records of a JSON Lines or CSV file. On
    a pipe, each paragraph, line or record is answered as soon as it is complete. Of CoNLL-U input,
    all that is not predicted is kept: comments, multiword tokens, empty nodes, MISC and the other
    columns.

    \b
    Example:
      treeconv parse english.model article.txt --from raw -o parsed.mrg
      treeconv parse english.model posts.csv --from documents -o parsed.jsonl
      treeconv parse ud.model partial.conllu --keep-arcs --arc-confidence -o whole.conllu
    """
    from treeconv.jobs.parsing import ParseFiles
    from treeconv.parsers.model.engine import Engine
    from treeconv.parsers.passes.tokenizer.users_tokens import users_pattern

    if confidence and flags["nbest"] is None:
        flags["nbest"] = 1
    job = ParseFiles(engine=Engine.load(model), whole=users_pattern(whole), **flags)
    converting.dispatch(job, inputs, output, scheduler, model)


@click.command(cls=Command)
@click.argument("model", type=click.Path())
@options.inputs
@options.writing_files
def restore(
    model: str, inputs: tuple[str, ...], output: str, scheduler: str | None, **flags: Any
) -> None:
    """Add empty elements, indices and secondary edges to any parser's trees.

    \b
    Example:
      treeconv restore english.model parsed.mrg -o restored.mrg
    """
    from treeconv.jobs.converting import Restore
    from treeconv.parsers.model.engine import Engine

    job = Restore(engine=Engine.load(model), **flags)
    converting.dispatch(job, inputs, output, scheduler, model)


@click.command(cls=Command)
@click.argument("parses", metavar="PARSE PARSE...", nargs=-1, required=True, type=options.PATH)
@click.option(
    "--weight",
    "weights",
    type=float,
    multiple=True,
    help="The weight of a parse's vote. Give it once for each parse.  [default: 1]",
)
@options.heads
@options.output
@options.to
@options.source
def blend(
    parses: tuple[str, ...],
    weights: tuple[float, ...],
    heads: str,
    output: str,
    to: str | None,
    **flags: Any,
) -> None:
    """Combine several parses of one text by voting.

    Each parse votes for its arcs, and the maximum spanning tree wins. Ties go to the earlier parse.

    \b
    Example:
      treeconv blend a.conllu b.conllu c.conllu -o blended.conllu
    """
    from treeconv.jobs.blending import blend_sentences
    from treeconv.jobs.writing import write_all

    with reporting_notes() as notes:
        read = reader_for(flags | {"skip_bad": False}, notes)
        write_all(blend_sentences([*map(read, parses)], weights, heads, notes), output, to, notes)
