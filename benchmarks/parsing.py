"""Accuracy, speed and size of `fast` and `accurate`, with UDPipe's speed from the same run."""

import sys
from pathlib import Path

from measuring import TREECONV, Command, arguments, fastest, publish, run, workplace
from models import PRESETS, RESULT_HEADERS, TASKS, TOKENIZED, ask, measure, words_alone

UDPIPE: Command = [sys.executable, Path(__file__).with_name("udpipe.py")]
BRIEFLY = "iterations=1;transition_oracle=static;structured_interval=0"


def main() -> None:
    options = arguments(__doc__).parse_args()
    corpora, accuracy, speeds = options.corpora, [], []
    with workplace(options.keep) as folder:
        results = {(t, p): measure(TASKS[t], p, corpora, folder) for t in TASKS for p in PRESETS}
        big, small = corpora / "craft/train.conllu", corpora / "craft/dev.conllu"
        if not (peer := folder / "udpipe.model").exists():
            run([*UDPIPE, "train", big, peer, "2000", BRIEFLY])
        sources = [corpora / TASKS[task].format("train") for task, _ in results]
        commands: list[Command] = [
            [*UDPIPE, "parse", peer, big, "beam_search=1"],
            [*UDPIPE, "parse", peer, small, ""],
        ]
        for result, source in zip(results.values(), sources, strict=True):
            parse: Command = [*TREECONV, "parse", result.model]
            commands += [[*parse, words_alone(source, folder), *TOKENIZED], [*parse, source]]
        greedy, beam, *costs = fastest(commands, options.rounds)
        words = {path: ask("stats", path)["words"] for path in {*sources, small}}
        udpipe = {"fast": words[big] / greedy.seconds, "accurate": words[small] / beam.seconds}
        for key, source, alone, given in zip(
            results, sources, costs[::2], costs[1::2], strict=True
        ):
            accuracy.append([*key, *results[key].cells()])
            figures = (f"{words[source] / cost.seconds:,.0f}" for cost in (alone, given))
            ratio = f"{words[source] / given.seconds / udpipe[key[1]]:.1f}"
            speeds.append([*key, *figures, ratio, f"{alone.megabytes:.0f} MB"])
    for name, preset, cost in (("beam 1", "fast", greedy), ("default beam", "accurate", beam)):
        cells = "", f"{udpipe[preset]:,.0f}", "1.0", f"{cost.megabytes:.0f} MB"
        speeds.append(["CRAFT dependencies", f"UDPipe, {name}", *cells])
    publish("accuracy", accuracy, ["Task", "Preset", *RESULT_HEADERS])
    headers = ["Words alone, words/s", "Gold tags, words/s", "Times UDPipe", "Memory"]
    publish("speed", speeds, ["Task", "Preset", *headers])


if __name__ == "__main__":
    main()
