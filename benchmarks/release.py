"""Speed and accuracy beside an earlier release, each with the models that it trains itself."""

from pathlib import Path

from measuring import TREECONV, Command, arguments, fastest, publish, workplace
from parsing import PRESETS, TASKS, ask, main_score, measure


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("command", type=Path, help="the release's `treeconv`, installed elsewhere")
    options = parser.parse_args()
    corpora, rows = options.corpora, []
    programs: list[Command] = [[options.command], TREECONV]
    with workplace(options.keep) as folder, workplace(folder / "release") as release_folder:
        for preset in PRESETS:
            for task, pattern in TASKS.items():
                source = corpora / pattern.format("train")
                results = [
                    measure(pattern, preset, corpora, place, program)
                    for place, program in zip((release_folder, folder), programs, strict=True)
                ]
                commands: list[Command] = [
                    [*program, "parse", result.model, source]
                    for program, result in zip(programs, results, strict=True)
                ]
                before, now = fastest(commands, options.rounds)
                words = ask("stats", source)["words"]
                speeds = [f"{words / cost.seconds:,.0f}" for cost in (before, now)]
                scores = [main_score(result.given) for result in results]
                rows.append([task, preset, *scores, *speeds, f"{before.seconds / now.seconds:.2f}"])
    headers = ["Release", "Now", "Release, words/s", "Now, words/s", "Times faster"]
    publish("release", rows, ["Task", "Preset", *headers])


if __name__ == "__main__":
    main()
