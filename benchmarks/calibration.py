"""How well confidences match the share of right parses, on sentences that no fit has seen."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy
from measuring import arguments, publish, workplace
from numpy.typing import NDArray
from systems import ALPINO, CRAFT, Trial

import treeconv
from treeconv.parsers.training.calibration import are_right

PHRASES = "craft/{}.mrg"
# How many sentences are trained on from the training file's start, and tested from its end.
SPLITS = {CRAFT: (6000, 9000), PHRASES: (6000, 9000), ALPINO: (3000, 2700)}
NAMES = {CRAFT: "CRAFT dependencies", PHRASES: "CRAFT phrase structure", ALPINO: "Alpino"}
SEARCHES = {
    "fast": ("", " --beam 4", " --search selectional"),
    "accurate": ("", " --search greedy", " --search selectional"),
}
BINS = 10


def error(confidences: NDArray[numpy.float64], right: NDArray[numpy.bool_]) -> float:
    """Expected calibration error, over bins of equal width."""
    bins = numpy.minimum((confidences * BINS).astype(int), BINS - 1)
    return float(abs(numpy.bincount(bins, confidences - right)).sum() / len(right))


def measure(trial: Trial, corpora: Path, folder: Path) -> list[str]:
    train, dev = (corpora / trial.treebank.format(part) for part in ("train", "dev"))
    sentences, (first, last) = list(treeconv.read(train)), SPLITS[trial.treebank]
    if not (path := trial.path(folder, f"{train.suffix[1:]}.model")).exists():
        notes = treeconv.Notes()
        treeconv.train(sentences[:first], dev=dev, output=path, notes=notes, **trial.settings())
    model, gold = treeconv.load(path), sentences[-last:]
    row = [NAMES[trial.treebank], f"`{trial.flags}`"]
    for retag in (False, True):
        parses = [model.nbest(sentence, 1, retag=retag)[0] for sentence in gold]
        confidences = numpy.array([parse.confidence for parse in parses])
        right = numpy.array(are_right(gold, [parse.tree for parse in parses]))
        draws = numpy.random.default_rng(1).random((100, len(gold))) < confidences
        chance = numpy.mean([error(confidences, drawn) for drawn in draws])
        row += [f"{right.mean():.2f}", f"{error(confidences, right):.3f} ({chance:.3f})"]
    return row


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--jobs", type=int, default=1, help="trainings at a time")
    options = parser.parse_args()
    trials = [
        Trial(treebank, f"--preset {preset}{search}")
        for treebank in SPLITS
        for preset, searches in SEARCHES.items()
        for search in (searches if treebank == CRAFT else searches[:1])
    ]
    with workplace(options.keep) as folder, ProcessPoolExecutor(options.jobs) as pool:
        rows = [*pool.map(partial(measure, corpora=options.corpora, folder=folder), trials)]
    publish(
        "confidence",
        rows,
        ["Task", "Training", "Right", "Error", "Right, own tags", "Error, own tags"],
    )


if __name__ == "__main__":
    main()
