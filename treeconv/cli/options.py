"""Arguments and flags that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click
from click import Choice, option

from treeconv import names
from treeconv.formats.registry import FORMATS, WRITABLE

_F = TypeVar("_F", bound=Callable[..., Any])
PATH = click.Path(allow_dash=True)


def _together(*decorators: Callable[[Any], Any]) -> Callable[[_F], _F]:
    def decorate(command: _F) -> _F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


inputs = click.argument("inputs", metavar="IN...", nargs=-1, required=True, type=PATH)
as_json = option("--json", "as_json", is_flag=True, help="Print JSON.")
output = option("-o", "--output", default="-", type=PATH, help="Write here.  [default: stdout]")
to = option(
    "--to",
    type=Choice(WRITABLE),
    help="Output format.  [default: by the extension, else the treebank's own]",
)
source = _together(
    option(
        "--from",
        "source_format",
        type=Choice([*FORMATS, names.RAW]),
        help="Input format.  [default: detected]",
    ),
    option("--encoding", help="Character encoding of the input.  [default: detected]"),
)
reading = _together(
    source, option("--skip-bad", is_flag=True, help="Name and skip broken sentences, and go on.")
)
heads = option(
    "--heads",
    default="auto",
    show_default=True,
    help=f"Head rules: auto, induced, {', '.join(names.HEAD_RULES)}, or a file.",
)
encoding = _together(
    option(
        "--scheme",
        type=Choice(names.SCHEMES),
        default="spine",
        show_default=True,
        help="The labels' form.",
    ),
    heads,
)
make_continuous = option(
    "--make-continuous", is_flag=True, help="Reattach what stands apart from its phrase's head."
)
strip = option(
    "--strip",
    metavar="WHAT,...",
    default="",
    callback=lambda _context, _option, value: tuple(filter(None, value.split(","))),
    help=f"Remove any of: {','.join(names.STRIPPABLE)}.",
)
rewriting = _together(
    option(
        "-o",
        "--output",
        default="-",
        type=PATH,
        help="A file, or a folder/ for one output for each input.  [default: stdout]",
    ),
    to,
    reading,
    option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster; -o is then a folder."),
)
conventions = _together(
    option(
        "-p", "--parameters", metavar="PRM", type=PATH, help="An EVALB or disco-dop parameter file."
    ),
    option("--preset", type=Choice(names.SCORING_PRESETS), help="Named conventions."),
    option(
        "--punct/--no-punct",
        "punctuation",
        default=True,
        help="Score punctuation in dependencies.  [default: yes]",
    ),
    option("--disc-only", is_flag=True, help="Score discontinuous brackets alone."),
    source,
)
_TRAINING = names.TRAINING
training = _together(
    option("--dev", type=PATH, help="Treebank for choosing the best epoch.  [default: held out]"),
    option(
        "--text",
        type=PATH,
        help="CoNLL-U with the running text of a treebank that has none.  [default: detokenized]",
    ),
    option(
        "--preset",
        type=Choice(_TRAINING["preset"]),
        default="fast",
        show_default=True,
        help="Sets all that is not given.",
    ),
    option(
        "--encoder",
        metavar="PATH_OR_NAME",
        help="For the neural preset: a pretrained encoder's folder, or its name on the Hugging "
        "Face hub.  [default: none]",
    ),
    option("--device", help="Where that preset trains, such as cpu or cuda:1.  [default: auto]"),
    option("--capacity", type=int, help="Active words of a generalized system; 0 for all."),
    option("--distance", type=int, help="How far apart its arcs' words may be; 0 for any."),
    option("--search", type=Choice(_TRAINING["search"]), help="How to search for the best moves."),
    option("--beam", type=int, help="Sequences to keep; 1 is greedy."),
    option("--learner", type=Choice(_TRAINING["learner"]), help="How to learn the moves."),
    option(
        "--learner-options",
        metavar="NAME=VALUE,...",
        help="svm: degree, gamma, coef0, cost, tolerance, split. "
        "mbl: k, metric, threshold, weighting, voting, split.",
    ),
    option(
        "--update",
        type=Choice(_TRAINING["update"]),
        help="Where a beam learns.  [default: max-violation]",
    ),
    option(
        "--features",
        help="Templates: fast, rich, zhang-nivre, sartorio, top-down, phi1 to phi6, or a file.",
    ),
    option(
        "--labels",
        type=Choice(_TRAINING["labels"]),
        default="split",
        show_default=True,
        help="Label after parsing, or with the moves.",
    ),
    option(
        "--scheme",
        type=Choice(names.SCHEMES),
        help="Encoding of phrase structure, for learning and for parses in CoNLL-U.  "
        "[default: learn ordered, write spine]",
    ),
    heads,
    option("--epochs", type=int, help="Passes over the training data."),
    option("--seed", type=int, default=1, show_default=True, help="Equal seeds give equal models."),
    reading,
)
