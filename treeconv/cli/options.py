"""Arguments and flags that several commands share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import click
from click import Choice, option

from treeconv import names
from treeconv.cli.command import SectionOption
from treeconv.formats.registry import BUILT_IN, WRITABLE, lookup

_F = TypeVar("_F", bound=Callable[..., Any])
PATH = click.Path(allow_dash=True)


class _FormatChoice(Choice[str]):
    """Lists the built-in formats, and takes those of plug-ins too."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        if value not in (*self.choices, *BUILT_IN, *names.RUNNING_TEXT_FORMATS):
            return lookup(value).name
        return super().convert(value, param, ctx)


def _together(*decorators: Callable[[Any], Any]) -> Callable[[_F], _F]:
    def decorate(command: _F) -> _F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


inputs = click.argument("inputs", metavar="IN...", nargs=-1, required=True, type=PATH)
as_json = option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
output = option(
    "-o", "--output", default="-", type=PATH, help="The output file.  [default: standard output]"
)
to = option(
    "--to",
    type=_FormatChoice(WRITABLE),
    help="The output format.  [default: by the extension, or else the treebank's own]",
)
source = _together(
    option(
        "--from",
        "source_format",
        type=_FormatChoice([*BUILT_IN, *names.RUNNING_TEXT_FORMATS]),
        help="The input format.  [default: detected]",
    ),
    option("--encoding", help="The input's character encoding.  [default: detected]"),
)
reading = _together(
    source,
    option(
        "--skip-bad", is_flag=True, help="Report and skip each broken sentence instead of stopping."
    ),
)
_HEADS_HELP = f"The head rules: auto, induced, {', '.join(names.HEAD_RULES)}, or a file."
heads = option(
    "--heads",
    default="auto",
    show_default=True,
    help=_HEADS_HELP,
)
encoding = _together(
    option(
        "--scheme",
        type=Choice(names.SCHEMES),
        default="spine",
        show_default=True,
        help="The encoding scheme, which sets the form of the labels.",
    ),
    heads,
)
make_continuous = option(
    "--make-continuous",
    is_flag=True,
    help="Make discontinuous trees continuous, by raising what stands apart from its "
    "phrase's head.",
)
token_ranges = option(
    "--token-ranges",
    is_flag=True,
    help="In CoNLL-U, give each token its offsets in the text, as TokenRange=4:11 in MISC.",
)
strip = option(
    "--strip",
    metavar="WHAT,...",
    default="",
    callback=lambda _context, _option, value: tuple(filter(None, value.split(","))),
    help=f"Remove any of: {','.join(names.STRIPPABLE)}.",
)


def layout(default: str) -> Callable[[_F], _F]:
    return option(
        "--layout",
        type=Choice(names.LAYOUTS),
        default=default,
        show_default=True,
        help="Keep the input's own layout, or write brackets with a tree to a line, or indented.",
    )


def output_or_folder(default: str | None) -> Callable[[_F], _F]:
    return option(
        "-o",
        "--output",
        default=default,
        type=PATH,
        help="The output file, or a folder (ending in /) that gets one output for each input."
        "  [default: standard output]",
    )


writing_files = _together(
    output_or_folder("-"),
    to,
    reading,
    option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster with this scheduler. -o must then be a folder.",
    ),
)
seed = option(
    "--seed",
    type=int,
    default=1,
    show_default=True,
    help="The random seed. Equal seeds give equal results.",
)
lenient = option(
    "--lenient",
    is_flag=True,
    help="Repair damaged output, and score what cannot be repaired as a failed parse.",
)
error_classes = option(
    "--error-classes",
    metavar="FILE",
    type=PATH,
    help="A TOML file with the classes of labels by which errors get their types.",
)


def check_one_pipe(paths: Sequence[str]) -> None:
    if paths.count("-") > 1:
        raise click.UsageError("only one of the files can be standard input")


def comma_separated(_context: object, _option: object, value: str) -> list[str]:
    return value.split(",") if value else []


conventions = _together(
    option(
        "-p", "--parameters", metavar="PRM", type=PATH, help="An EVALB or disco-dop parameter file."
    ),
    option(
        "--preset", type=Choice(names.SCORING_PRESETS), help="The scoring conventions, by name."
    ),
    option(
        "--punct/--no-punct",
        "punctuation",
        default=True,
        help="Whether punctuation counts in attachment scores.  [default: it does]",
    ),
    option("--disc-only", is_flag=True, help="Score only the discontinuous brackets."),
    source,
)
conversion_source = option(
    "--source",
    "sources",
    multiple=True,
    type=PATH,
    help="A treebank in another annotation scheme, to learn a conversion from. Give it several "
    "times for several files.",
)
_TRAINING = names.TRAINING
neural_option = partial(option, cls=SectionOption, section="Options of the neural preset")
research_option = partial(option, cls=SectionOption, section="Options for parsing research")


def without(help: str) -> Callable[[_F], _F]:
    return option(
        "--without",
        metavar="lemmas,features",
        default="",
        callback=comma_separated,
        help=help,
    )


def training(system: Callable[[Any], Any]) -> Callable[[_F], _F]:
    """Return the flags of the commands that train. `system` is a command's flag --system."""
    return _together(
        option(
            "--preset",
            type=Choice(_TRAINING["preset"]),
            callback=lambda _context, _option, preset: preset or "",
            help="Trade speed for accuracy. The preset chooses every setting that is not given.  "
            "[default: fast, or that of --start]",
        ),
        option(
            "--start",
            metavar="MODEL",
            type=click.Path(dir_okay=False),
            help="Go on from a trained model, whose own treebank is not needed.",
        ),
        option(
            "--dev",
            type=PATH,
            help="The treebank on which the best epoch is chosen and confidences are calibrated.  "
            "[default: a tenth of the training data, up to about 1,000 sentences]",
        ),
        option(
            "--text",
            type=PATH,
            help="A CoNLL-U file with the running text, for a treebank that has none.  "
            "[default: detokenize the words]",
        ),
        without("Do not learn lemmas, or morphological features, which makes the model faster."),
        option("--epochs", type=int, help="The number of passes over the training data."),
        option(
            "--seed",
            type=int,
            default=1,
            show_default=True,
            help="The random seed. Equal seeds give equal models on one machine.",
        ),
        reading,
        neural_option(
            "--encoder",
            metavar="PATH_OR_NAME",
            help="A pretrained encoder: its folder, or its name on the Hugging Face hub.  "
            "[default: none]",
        ),
        neural_option("--device", help="Where to train, such as cpu or cuda:1.  [default: auto]"),
        system,
        research_option(
            "--capacity",
            type=int,
            help="The number of active words in a generalized transition system; 0 for all.",
        ),
        research_option(
            "--distance",
            type=int,
            help="How far apart among the active words an arc's ends may be; 0 for any distance.",
        ),
        research_option("--search", type=Choice(_TRAINING["search"]), help="The search strategy."),
        research_option("--beam", type=int, help="The beam width; 1 is greedy."),
        research_option(
            "--learner", type=Choice(_TRAINING["learner"]), help="The learning algorithm."
        ),
        research_option(
            "--learner-options",
            metavar="NAME=VALUE,...",
            help="For svm: degree, gamma, coef0, cost, tolerance and split. "
            "For mbl: k, metric, threshold, weighting, voting and split.",
        ),
        research_option(
            "--update",
            type=Choice(_TRAINING["update"]),
            help="The update strategy of beam training.  [default: max-violation]",
        ),
        research_option(
            "--features",
            help="The feature templates: fast, rich, zhang-nivre, sartorio, top-down, phi1 to "
            "phi6, or a file.",
        ),
        research_option(
            "--labels",
            type=Choice(_TRAINING["labels"]),
            default="split",
            show_default=True,
            help="Predict labels in a pass after parsing, or jointly with the transitions.",
        ),
        research_option(
            "--scheme",
            type=Choice(names.SCHEMES),
            help="The encoding of phrase structure that the parser learns, and writes in CoNLL-U.  "
            "[default: learn ordered, write spine]",
        ),
        research_option("--heads", default="auto", show_default=True, help=_HEADS_HELP),
    )
