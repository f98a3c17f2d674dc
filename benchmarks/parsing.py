"""Accuracy, speed and size of the two presets, with UDPipe's speed from the same run."""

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
    pattern: str, preset: str, corpora: Path, folder: Path, program: Command = TREECONV
) -> Path:
    """The model. What its training cost is noted beside it."""
    train, dev = (corpora / pattern.format(part) for part in ("train", "dev"))
    model = folder / f"{preset}-{train.parent.name}{train.suffix}.model"
    if not (noted := model.with_suffix(".json")).exists():
        noted.write_text(
            json.dumps(
                run([*program, "train", train, "--dev", dev, "--preset", preset, "-o", model])
            )
        )
    return model


def measure(
    pattern: str, preset: str, corpora: Path, folder: Path, program: Command = TREECONV
) -> Result:
    model, dev = trained(pattern, preset, corpora, folder, program), corpora / pattern.format("dev")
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


def plot(
    points: dict[str, list[tuple[str, float, float]]], peers: dict[str, float], path: Path
) -> None:
    from matplotlib import pyplot

    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "treeconv"})
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for name, own in points.items():
        axes.plot([p[1] for p in own], [p[2] for p in own], "o-", label=name)
        for label, speed, score in own:
            axes.annotate(label, (speed, score), (4, 4), textcoords="offset points", fontsize=8)
    for name, speed in peers.items():
        axes.axvline(speed, color="grey", linestyle=":")
        axes.text(
            speed,
            0.02,
            f"{name} ",
            rotation=90,
            ha="right",
            fontsize=8,
            transform=axes.get_xaxis_transform(),
        )
    axes.set(
        xscale="log",
        xlabel="words per second (whole process, one thread)",
        ylabel="LAS or F1 on dev",
    )
    axes.margins(0.12)
    figure.legend(loc="outside upper center", ncols=3, fontsize=8)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--plot", type=Path, help="write accuracy against speed to this SVG file")
    options = parser.parse_args()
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
        points: dict[str, list[tuple[str, float, float]]] = {}
        for (key, result), source, cost in zip(results.items(), sources, costs, strict=True):
            (task, preset), speed = key, words[source] / cost.seconds
            score = result.given.get("las") or result.given["f1"]
            points.setdefault(task, []).append((preset, speed, score))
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
    if options.plot:
        plot(
            points,
            {"UDPipe, beam 1": udpipe["fast"], "UDPipe, default": udpipe["accurate"]},
            options.plot,
        )


if __name__ == "__main__":
    main()
