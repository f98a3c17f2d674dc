"""Accuracy, speed and size of `fast` and `accurate`, with UDPipe's speed from the same run."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from measuring import TREECONV, Command, Cost, arguments, fastest, publish, run, workplace

TASKS = {
    "CRAFT dependencies": "craft/{}.conllu",
    "CRAFT phrase structure": "craft/{}.mrg",
    "Alpino": "alpino/{}.export",
}
PRESETS = ("fast", "accurate")
UDPIPE: Command = [sys.executable, Path(__file__).with_name("udpipe.py")]
BRIEFLY = "iterations=1;transition_oracle=static;structured_interval=0"


class Result(NamedTuple):
    model: Path
    training: Cost
    given: dict[str, Any]  # the scores with gold tags
    alone: dict[str, Any]  # and from words alone


def ask(*command: str | Path) -> Any:
    return json.loads(subprocess.check_output([*TREECONV, *command, "--json"]))


def trained(
    pattern: str,
    preset: str,
    corpora: Path,
    folder: Path,
    program: Command = TREECONV,
    flags: Command = (),
) -> Path:
    """Train a model and return its path. The cost of its training is noted beside it."""
    train, dev = (corpora / pattern.format(part) for part in ("train", "dev"))
    model = folder / f"{preset}-{train.parent.name}{train.suffix}.model"
    if not (noted := model.with_suffix(".json")).exists():
        command: Command = [*program, "train", train, "--dev", dev, "--preset", preset, *flags]
        noted.write_text(json.dumps(run([*command, "-o", model])))
    return model


def measure(
    pattern: str,
    preset: str,
    corpora: Path,
    folder: Path,
    program: Command = TREECONV,
    flags: Command = (),
) -> Result:
    model = trained(pattern, preset, corpora, folder, program, flags)
    dev = corpora / pattern.format("dev")
    scores, parsed = [], folder / f"parsed{dev.suffix}"
    for source in (dev, words_alone(dev, folder)):
        text = ["--from", "text"] if source != dev else []
        run([*program, "parse", model, source, *text, "-o", parsed])
        scores.append(ask("eval", dev, parsed))
    return Result(model, Cost(*json.loads(model.with_suffix(".json").read_text())), *scores)


def words_alone(treebank: Path, folder: Path) -> Path:
    script = "import sys, treeconv\nfor s in treeconv.read(sys.argv[1]): print(*s.words)"
    (folder / "words.txt").write_bytes(
        subprocess.check_output([sys.executable, "-c", script, treebank])
    )
    return folder / "words.txt"


def main_score(scores: dict[str, Any]) -> str:
    if "las" in scores:
        return f"LAS {scores['las']:.2f}"
    return f"F1 {scores['f1']:.2f}" + (f" / {scores['disc_f1']:.1f}" if scores["disc_f1"] else "")


def main() -> None:
    options = arguments(__doc__).parse_args()
    corpora = options.corpora
    with workplace(options.keep) as folder:
        results = {(t, p): measure(TASKS[t], p, corpora, folder) for t in TASKS for p in PRESETS}
        big, small = corpora / "craft/train.conllu", corpora / "craft/dev.conllu"
        if not (peer := folder / "udpipe.model").exists():
            run([*UDPIPE, "train", big, peer, "2000", BRIEFLY])
        sources = [corpora / TASKS[task].format("train") for task, _ in results]
        ours: list[Command] = [
            [*TREECONV, "parse", result.model, source]
            for result, source in zip(results.values(), sources, strict=True)
        ]
        peers: list[Command] = [
            [*UDPIPE, "parse", peer, big, "beam_search=1"],
            [*UDPIPE, "parse", peer, small, ""],
        ]
        *costs, greedy, beam = fastest([*ours, *peers], options.rounds)
        words = {path: ask("stats", path)["words"] for path in {*sources, small}}
        udpipe = {"fast": words[big] / greedy.seconds, "accurate": words[small] / beam.seconds}
        accuracy, speeds = [], []
        for (key, result), source, cost in zip(results.items(), sources, costs, strict=True):
            (_, preset), speed = key, words[source] / cost.seconds
            scores = main_score(result.given), main_score(result.alone)
            training = f"{result.training.seconds:.0f} s", f"{result.training.megabytes:.0f} MB"
            size = f"{result.model.stat().st_size / 2**20:.0f} MB"
            accuracy.append([*key, *scores, *training, size])
            ratio = f"{speed / udpipe[preset]:.1f}"
            speeds.append([*key, f"{speed:,.0f}", ratio, f"{cost.megabytes:.0f} MB"])
    for name, preset, cost in (("beam 1", "fast", greedy), ("default beam", "accurate", beam)):
        figures = f"{udpipe[preset]:,.0f}", "1.0", f"{cost.megabytes:.0f} MB"
        speeds.append(["CRAFT dependencies", f"UDPipe, {name}", *figures])
    headers = ["Gold tags", "Words alone", "Training", "Training memory", "Model"]
    publish("accuracy", accuracy, ["Task", "Preset", *headers])
    publish("speed", speeds, ["Task", "Preset", "Words/s", "Times UDPipe", "Memory"])


if __name__ == "__main__":
    main()
