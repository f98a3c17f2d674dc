"""The neural preset with several encoders, and what its 8-bit weights cost in accuracy."""

import sys
from pathlib import Path
from typing import NamedTuple

from measuring import TREECONV, Command, arguments, fastest, publish, workplace
from models import (
    RESULT_HEADERS,
    TASKS,
    TOKENIZED,
    Result,
    ask,
    main_score,
    measure,
    scored,
    train,
    words_alone,
)

ENCODERS = {
    "MiniLM": "sentence-transformers/all-MiniLM-L6-v2",
    "XLM-R": "FacebookAI/xlm-roberta-base",
}
IN_BOTH_PRECISIONS: Command = [sys.executable, Path(__file__).with_name("both_precisions.py")]
FRENCH = "Sequoia, UD"
PATTERNS = TASKS | {FRENCH: "sequoia/fr_sequoia-ud-{}.conllu"}


class Training(NamedTuple):
    task: str
    encoder: str | None
    epochs: int


TRAININGS = [
    Training("CRAFT dependencies", "MiniLM", 3),
    Training("CRAFT phrase structure", "MiniLM", 3),
    Training("Alpino", "XLM-R", 4),
    Training(FRENCH, "XLM-R", 5),
]


def measured(training: Training, corpora: Path, folder: Path) -> tuple[Result, Result]:
    """Return the results of a model, and of the same network with 16-bit weights."""
    treebank, dev = (corpora / PATTERNS[training.task].format(part) for part in ("train", "dev"))
    model = folder / f"neural-{training.encoder}-{treebank.parent.name}{treebank.suffix}.model"
    flags = ["--preset", "neural", "--epochs", str(training.epochs)]
    flags += ["--encoder", ENCODERS[training.encoder]] if training.encoder else []
    train(model, [treebank, *flags], IN_BOTH_PRECISIONS)
    unquantized = model.with_stem(f"{model.stem}-16")
    unquantized.with_suffix(".json").write_text(model.with_suffix(".json").read_text())
    return scored(model, dev), scored(unquantized, dev)


def main() -> None:
    options, rows, speeds = arguments(__doc__).parse_args(), [], []
    with workplace(options.keep) as folder:
        for training in TRAININGS:
            result, unquantized = measured(training, options.corpora, folder)
            names = training.task, training.encoder or "None"
            rows.append([*names, training.epochs, *result.cells()])
            dev = options.corpora / PATTERNS[training.task].format("dev")
            text = words_alone(dev, folder)
            (cost,) = fastest(
                [[*TREECONV, "parse", result.model, text, *TOKENIZED]], options.rounds
            )
            speed = f"{ask('stats', dev)['words'] / cost.seconds:,.0f}"
            scores = main_score(result.alone), main_score(unquantized.alone)
            speeds.append([*names, speed, f"{cost.megabytes:.0f} MB", *scores])
        accurate = measure(PATTERNS[FRENCH], "accurate", options.corpora, folder)
        rows.append([FRENCH, "The preset `accurate`", "", *accurate.cells()])
    publish("neural", rows, ["Task", "Encoder", "Epochs", *RESULT_HEADERS])
    headers = ["Words/s", "Memory", "With 8-bit weights", "With 16-bit weights"]
    publish("neural speed", speeds, ["Task", "Encoder", *headers])


if __name__ == "__main__":
    main()
