"""Train the models that the benchmarks measure, and score them on the dev splits."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from measuring import TREECONV, Command, Cost, run

TASKS = {
    "CRAFT dependencies": "craft/{}.conllu",
    "CRAFT phrase structure": "craft/{}.mrg",
    "Alpino": "alpino/{}.export",
}
PRESETS = ("fast", "accurate")
RESULT_HEADERS = ["Words alone", "Gold tags", "Training", "Training memory", "Model"]
TOKENIZED: Command = ["--from", "text"]
_PRINT_WORDS = "import sys, treeconv\nfor s in treeconv.read(sys.argv[1]): print(*s.words)"


class Result(NamedTuple):
    """A model with the cost of its training, and with its scores."""

    model: Path
    training: Cost
    alone: dict[str, Any]  # from words alone
    given: dict[str, Any]  # with gold tags

    def cells(self) -> list[str]:
        """Return the cells under RESULT_HEADERS."""
        seconds = self.training.cpu_seconds
        time = f"{seconds:.0f} s" if seconds < 600 else f"{seconds / 60:.0f} min"
        scores = main_score(self.alone), main_score(self.given)
        return [*scores, time, f"{self.training.megabytes:.0f} MB", size_of(self.model)]


def ask(*command: str | Path) -> Any:
    return json.loads(subprocess.check_output([*TREECONV, *command, "--json"]))


def size_of(model: Path) -> str:
    return f"{model.stat().st_size / 2**20:.0f} MB"


def main_score(scores: dict[str, Any]) -> str:
    if "las" in scores:
        return f"LAS {scores['las']:.2f}"
    return f"F1 {scores['f1']:.2f}" + (f" / {scores['disc_f1']:.1f}" if scores["disc_f1"] else "")


def train(model: Path, arguments: Command, program: Command = TREECONV) -> Path:
    """Train a model unless it is there, and return its path. The cost is noted beside it."""
    if not (noted := model.with_suffix(".json")).exists():
        noted.write_text(json.dumps(run([*program, "train", *arguments, "-o", model])))
    return model


def trained(pattern: str, preset: str, corpora: Path, folder: Path) -> Path:
    """Return a model whose epoch is chosen on the dev split."""
    treebank, dev = (corpora / pattern.format(part) for part in ("train", "dev"))
    model = folder / f"{preset}-{treebank.parent.name}{treebank.suffix}.model"
    return train(model, [treebank, "--dev", dev, "--preset", preset])


def words_alone(treebank: Path, folder: Path) -> Path:
    """Return a file of tokenized text, with the words of a treebank."""
    text = folder / f"{treebank.parent.name}-{treebank.name}.txt"
    if not text.exists():
        text.write_bytes(subprocess.check_output([sys.executable, "-c", _PRINT_WORDS, treebank]))
    return text


def scored(model: Path, dev: Path, program: Command = TREECONV) -> Result:
    """Return a model's scores on a treebank. They are noted beside it, as its cost is."""
    if not (noted := model.with_suffix(".scores")).exists():
        scores, parsed = [], model.with_suffix(f".parsed{dev.suffix}")
        sources: list[Command] = [[dev, "--retag"], [dev]]
        for source in sources:
            run([*program, "parse", model, *source, "-o", parsed])
            scores.append(ask("eval", dev, parsed))
        noted.write_text(json.dumps(scores))
    cost = Cost(*json.loads(model.with_suffix(".json").read_text()))
    return Result(model, cost, *json.loads(noted.read_text()))


def measure(
    pattern: str, preset: str, corpora: Path, folder: Path, program: Command = TREECONV
) -> Result:
    """Train a model that never sees the dev split, and score it on that."""
    treebank, dev = (corpora / pattern.format(part) for part in ("train", "dev"))
    model = folder / f"unseen-{preset}-{treebank.parent.name}{treebank.suffix}.model"
    return scored(train(model, [treebank, "--preset", preset], program), dev, program)
