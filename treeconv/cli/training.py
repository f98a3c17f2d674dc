"""The commands train, experiment and tune."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import click
from click.shell_completion import CompletionItem

from treeconv import names
from treeconv.cli import options
from treeconv.cli.command import Command, SectionOption
from treeconv.cli.reading import reader_for
from treeconv.cli.terminal import TerminalProgress, reporting_notes, show, show_json
from treeconv.formats.io.protection import Content
from treeconv.notes import Notes
from treeconv.parsers.systems.catalogue import SYSTEMS

if TYPE_CHECKING:
    from treeconv.trees.sentence import Sentence

_teacher_option = partial(click.option, cls=SectionOption, section="Options for a teacher")


def _complete_system(_context: object, _option: object, start: str) -> list[CompletionItem]:
    return [CompletionItem(name) for name in SYSTEMS if name.startswith(start)]


def _system(*names: str, multiple: bool = False) -> Callable[[Any], Any]:
    help = f"The transition system: {', '.join(SYSTEMS)}, or a TOML file."
    help += " Give it several times to compare systems." if multiple else ""
    return options.research_option(
        "--system", *names, multiple=multiple, help=help, shell_complete=_complete_system
    )


def _training_data(
    inputs: tuple[str, ...],
    dev: str | None,
    read: Callable[[Any], "Iterator[Sentence]"],
    notes: Notes,
) -> tuple["Iterator[Sentence]", "Iterator[Sentence] | None"]:
    from treeconv.formats.io.split_folders import training_splits

    treebank, held_out = training_splits(inputs, dev, notes)
    return read(treebank), read(held_out) if held_out else None


@click.command(cls=Command)
@options.inputs
@click.option(
    "-o",
    "--output",
    metavar="MODEL",
    required=True,
    type=click.Path(dir_okay=False),
    help="The model file to write.",
)
@click.option(
    "--weight",
    "weights",
    type=int,
    multiple=True,
    help="How many times a treebank counts. Give it once for each input.  [default: 1]",
)
@options.conversion_source
@_teacher_option(
    "--teacher",
    metavar="MODEL",
    type=click.Path(dir_okay=False),
    help="A stronger model, whose parses of --unlabelled are learnt too.",
)
@_teacher_option(
    "--unlabelled",
    metavar="TEXT",
    multiple=True,
    type=options.PATH,
    help="Running or tokenized text for the teacher, or without one, the parses that it made "
    "earlier. Give it several times for several files.",
)
@_teacher_option(
    "--unlabelled-from",
    "unlabelled_format",
    metavar="FORMAT",
    help="What that text is: raw, lines, text or documents, as for parse.  [default: guess]",
)
@_teacher_option(
    "--keep-parses",
    metavar="FILE",
    type=click.Path(dir_okay=False),
    help="Write the teacher's parses here, for another training.",
)
@options.neural_option("--resume", is_flag=True, help="Continue an interrupted training.")
@options.training(_system())
def train(
    inputs: tuple[str, ...],
    output: str,
    sources: tuple[str, ...],
    dev: str | None,
    weights: tuple[int, ...],
    unlabelled: tuple[str, ...],
    **flags: Any,
) -> None:
    """Train a parser on a treebank, or a converter to its scheme.

    The treebank may hold dependencies or phrase structure, and a parser comes with a tokenizer, a
    tagger and a lemmatizer. Of a folder with train, dev and test files, only the train files are
    trained on. The model file is written after each epoch that is the best so far, so stopping
    loses little. A pipe (-o -) gets the model at the end.

    Trees may be partial, with `_` for an unknown head or label, and `NP?` for an unfinished phrase.

    With --source, the model is for `convert --model`. It learns from the sentences that the two
    treebanks share, and also works if they share none.

    \b
    Example:
      treeconv train train.mrg --dev dev.mrg --preset accurate -o english.model
      treeconv train tweets.conllu --start english.model -o tweets.model
      treeconv train train.conllu --teacher neural.model --unlabelled news.txt -o fast.model
      treeconv train corrected.conllu --source treebank.mrg -o to-ud.model
    """
    from treeconv.formats.io.reading import broken_sentence_handler
    from treeconv.parsers.training.interface import TeacherOptions, Treebanks, train_on
    from treeconv.parsers.training.settings import Settings

    if output == "-" and sys.stdout.isatty():
        raise click.UsageError("a model is not for the terminal: give -o a file, or use a pipe")
    with reporting_notes() as notes:
        on_error = broken_sentence_handler(flags["skip_bad"], notes)
        read_source = reader_for(flags | {"source_format": None}, notes)
        read = reader_for(flags, notes)
        treebanks = Treebanks(inputs, dev, sources or None, read, read_source, weights)
        teacher = TeacherOptions(
            flags.pop("teacher"),
            unlabelled or None,
            flags.pop("unlabelled_format"),
            flags.pop("keep_parses"),
        )
        train_on(treebanks, Settings(**flags), notes, TerminalProgress(), output, on_error, teacher)


@click.command(cls=Command)
@click.argument("inputs", metavar="TREEBANK...", nargs=-1, required=True, type=options.PATH)
@click.option(
    "--test",
    type=options.PATH,
    help="The treebank to score on.  [default: --dev, or else a held-out tenth]",
)
@options.conversion_source
@click.option(
    "--seeds",
    type=int,
    default=1,
    show_default=True,
    help="Run each system this often, with seeds that count up from --seed.",
)
@click.option("--folds", type=int, help="Cross-validate with this many folds, in place of --test.")
@click.option(
    "--keep",
    metavar="FOLDER",
    type=click.Path(),
    help="Keep each run's model, parses and settings here, and do not repeat the finished runs.",
)
@click.option(
    "--table", type=click.Choice(names.TABLE_STYLES), help="The table's style.  [default: text]"
)
@click.option(
    "--columns",
    metavar="KEY,...",
    default="",
    callback=options.comma_separated,
    help="The scores to show, by their JSON keys.",
)
@options.training(_system("systems", multiple=True))
@options.as_json
def experiment(
    inputs: tuple[str, ...],
    sources: tuple[str, ...],
    dev: str | None,
    test: str | None,
    table: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Check, split, train, parse and score in one step.

    It prints one row for each treebank and --system. The files of one format count as one treebank.
    A folder's dev and test files serve as --dev and --test. With --source, it scores a conversion
    on held-out pairs, and beside it a parser that gets only their words.

    \b
    Example:
      treeconv experiment treebank.export --system swap --system covington
      treeconv experiment treebank/ --seeds 5 --keep runs --table latex
      treeconv experiment corrected.conllu --source treebank.mrg
    """
    from treeconv.formats.io.split_folders import by_split
    from treeconv.jobs.conversion_experiments import Source
    from treeconv.jobs.experiments import treebanks_in
    from treeconv.jobs.repeated_experiments import Experiment
    from treeconv.parsers.training.settings import Settings

    with reporting_notes() as notes:
        splits = by_split([*inputs], notes)
        treebanks = treebanks_in(
            splits.train, flags["source_format"], flags["encoding"], flags["skip_bad"], notes
        )
        read_source = reader_for(flags | {"source_format": None}, notes)
        read = reader_for(flags, notes)
        given = [
            [*read(path)] if path else None for path in (dev or splits.dev, test or splits.test)
        ]
        rows = Experiment(
            treebanks=treebanks,
            dev=given[0],
            test=given[1],
            source=Source.of(sources, read_source, notes) if sources else None,
            **{name: flags.pop(name) for name in ("systems", "seeds", "folds", "keep", "columns")},
            settings=Settings(**flags),
        ).run(table, notes, TerminalProgress())
    if as_json:
        show_json(rows)
    else:
        show(str(rows))
    raise click.exceptions.Exit(int(any(row["roundtrip_failed"] for row in rows)))


@click.command(cls=Command)
@options.inputs
@options.output
@click.option(
    "--candidates",
    default="rich",
    show_default=True,
    help="The templates to try adding, named as for --features.",
)
@click.option(
    "--direction",
    type=click.Choice(["forward", "backward", "both"]),
    default="both",
    show_default=True,
    help="Whether to try adding templates, removing them, or both.",
)
@click.option(
    "--trials",
    type=click.IntRange(0),
    help="The most trainings in each direction.  [default: no limit]",
)
@options.training(_system())
def tune(
    inputs: tuple[str, ...],
    output: str,
    candidates: str,
    direction: str,
    trials: int | None,
    dev: str | None,
    **flags: Any,
) -> None:
    """Select feature templates on dev data.

    It tries adding each of --candidates, and then removing each template. Each trial trains a
    parser. The output is a file for --features.

    \b
    Example:
      treeconv tune train.conllu --dev dev.conllu --features phi5 --candidates fast -o my.features
    """
    from treeconv.formats.io.output import check_writable
    from treeconv.parsers.training.selection import select_features
    from treeconv.parsers.training.settings import Settings

    with reporting_notes() as notes:
        read = reader_for(flags, notes)
        data = *_training_data(inputs, dev, read, notes), Settings(**flags)
        check_writable(output, Content.TEMPLATES)
        result = select_features(*data, candidates, direction, trials, notes, TerminalProgress())
    scores = f"# dev score: {result.before:.2f} before selection, {result.after:.2f} after"
    show(f"{scores}\n{result.templates.rstrip()}", output, Content.TEMPLATES)
