"""Conversion between annotation schemes: accuracy, learning curves, speed and memory.

Beside CRAFT and Alpino, the folder needs gum/{train,dev}.conllu, gum/dev.ptb,
sequoia/{train,dev}.mrg and sequoia/fr_sequoia-ud-{train,dev}.conllu.
"""

import json
import subprocess
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from measuring import TREECONV, Command, arguments, fastest, publish, repeated, run, workplace

PRESETS = ("fast", "accurate")
PAIRS = (50, 200, 1000, 3000)
UNPAIRED_SOURCES, UNPAIRED_TARGETS = (0, 9000), (10_000, 13_000)  # ranges of sentences
TIMED_WORDS = 1_000_000
TABLES = ("accuracy", "curves", "speed", "memory")


class Task(NamedTuple):
    """The files of one conversion. The last source holds the sentences of `test`."""

    target: Path
    sources: list[Path]
    test: Path

    def source_flags(self) -> list[str | Path]:
        return [argument for path in self.sources for argument in ("--source", path)]


def part(treebank: Path, start: int, stop: int, folder: Path) -> Path:
    parts = folder / f"{start}-{stop}"
    run([*TREECONV, "split", treebank, "--test", f"{start + 1}-{stop}", "-o", parts])
    return (parts / f"test{treebank.suffix}").replace(parts.with_suffix(treebank.suffix))


def words_in(treebank: Path) -> int:
    """Count them in another process. If this one grew, its memory would count for its children."""
    command: Command = [*TREECONV, "stats", treebank, "--json"]
    return int(json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["words"])


def craft_task(source: str, target: str, pairs: int, corpora: Path, folder: Path) -> Task:
    """Return the task in which the first sentences of CRAFT are known in the target's scheme."""
    craft = corpora / "craft"
    return Task(
        part(craft / f"train.{target}", 0, pairs, folder),
        [craft / f"train.{source}", craft / f"dev.{source}"],
        craft / f"dev.{target}",
    )


def tasks(corpora: Path, folder: Path) -> dict[str, Task]:
    craft, gum, sequoia = (corpora / name for name in ("craft", "gum", "sequoia"))
    bare_gum = folder / "gum.mrg"
    run([*TREECONV, "convert", gum / "dev.ptb", "--strip", "functions", "-o", bare_gum])
    french_trees, french_ud = (
        [sequoia / pattern.format(split) for split in ("train", "dev")]
        for pattern in ("{}.mrg", "fr_sequoia-ud-{}.conllu")
    )
    return {
        "CRAFT, trees to dependencies": craft_task("mrg", "conllu", PAIRS[-1], corpora, folder),
        "CRAFT, dependencies to trees": craft_task("conllu", "mrg", PAIRS[-1], corpora, folder),
        "Sequoia, trees to UD": Task(french_ud[0], french_trees, french_ud[1]),
        "Sequoia, UD to trees": Task(french_trees[0], french_ud, french_trees[1]),
        "CRAFT, 9,000 trees to 3,000 other sentences": Task(
            part(craft / "train.conllu", *UNPAIRED_TARGETS, folder),
            [part(craft / "train.mrg", *UNPAIRED_SOURCES, folder), craft / "dev.mrg"],
            craft / "dev.conllu",
        ),
        "CRAFT's trees to GUM's UD": Task(
            gum / "train.conllu", [craft / "train.mrg", bare_gum], gum / "dev.conllu"
        ),
    }


def experiment(task: Task, preset: str, folder: Path) -> list[dict[str, Any]]:
    """Return the converter's results and the parser's. They are kept in the folder."""
    path = folder / f"{task.target.parent.name}-{task.target.name}-{preset}.json"
    if not path.exists():
        command: Command = [
            *(*TREECONV, "experiment", task.target, *task.source_flags()),
            *("--test", task.test, "--preset", preset, "--json"),
        ]
        path.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    results: list[dict[str, Any]] = json.loads(path.read_bytes())
    return results


def score(result: dict[str, Any]) -> str:
    return f"{result['f1'] if 'f1' in result else result['las']:.2f}"


def publish_accuracy(corpora: Path, folder: Path) -> None:
    rows = []
    for name, task in tasks(corpora, folder).items():
        (fast, _), (accurate, parser) = (experiment(task, preset, folder) for preset in PRESETS)
        rows.append(
            [
                *(name, "F1" if "f1" in fast else "LAS", *map(score, (fast, accurate, parser))),
                f"{fast['train_seconds']:.0f} s, {accurate['train_seconds']:.0f} s",
            ]
        )
    headers = ["Conversion", "Metric", "`fast`", "`accurate`", "Parser alone", "Training"]
    publish("schemes", rows, headers)


def publish_curves(corpora: Path, folder: Path) -> None:
    rows = []
    for name, source, target in (
        ("Trees to dependencies, LAS", "mrg", "conllu"),
        ("Dependencies to trees, F1", "conllu", "mrg"),
    ):
        sized = [craft_task(source, target, pairs, corpora, folder) for pairs in PAIRS]
        for preset in PRESETS:
            converters, parsers = zip(*(experiment(t, preset, folder) for t in sized), strict=True)
            rows.append([name, f"`{preset}`", *map(score, converters)])
        rows.append([name, "Parser alone", *map(score, parsers)])
    publish("learning curves", rows, ["Conversion", "Model", *(f"{n:,} pairs" for n in PAIRS)])


def trained(name: str, task: Task, preset: str, job: str, folder: Path) -> Path:
    model = folder / f"{name}-{preset}-{job}.model"
    if not model.exists():
        flags = task.source_flags() if job == "convert" else []
        run([*TREECONV, "train", task.target, *flags, "--preset", preset, "-o", model])
    return model


def speed_row(name: str, task: Task, preset: str, folder: Path, rounds: int) -> list[str]:
    """Time a converter, and a parser that is trained on the same target sentences."""
    converter, parser = (trained(name, task, preset, job, folder) for job in ("convert", "parse"))
    inputs = []
    for role, path in ("source", task.sources[-1]), ("target", task.test):
        words = words_in(path)
        times = round(TIMED_WORDS / words)
        inputs.append((repeated(path, times, folder / f"{role}{path.suffix}"), times * words))
    (source, source_words), (target, target_words) = inputs
    convert: Command = [*TREECONV, "convert", "--model", converter]
    parse: Command = [*TREECONV, "parse", parser, target]
    costs = fastest([[*convert, source], [*parse, "--retag"], parse], rounds)
    sizes = source_words, target_words, target_words
    speeds = [f"{size / c.seconds / 1000:,.0f},000" for size, c in zip(sizes, costs, strict=True)]
    return [name, f"`{preset}`", *speeds]


def publish_speed(corpora: Path, folder: Path, rounds: int) -> None:
    rows = [
        speed_row(name, task, preset, folder, rounds)
        for name, task in islice(tasks(corpora, folder).items(), 4)
        for preset in PRESETS
    ]
    headers = ["Conversion", "Preset", "Converting", "Parsing, tags predicted", "Tags given"]
    publish("converting speed", rows, headers)


def publish_memory(corpora: Path, folder: Path) -> None:
    rows = []
    for name, task in islice(tasks(corpora, folder).items(), 4):
        model, source = trained(name, task, "fast", "convert", folder), task.sources[0]
        row = [name]
        for words in TIMED_WORDS // 2, 2 * TIMED_WORDS:
            times = round(words / words_in(source))
            longer = repeated(source, times, folder / f"longer{source.suffix}")
            row.append(f"{run([*TREECONV, 'convert', longer, '--model', model]).megabytes:.0f} MB")
        rows.append(row)
    publish("converting memory", rows, ["Conversion", "Half a million words", "Two million"])


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--only", choices=TABLES, help="measure only this table")
    options = parser.parse_args()
    with workplace(options.keep) as folder:
        if options.only in (None, "accuracy"):
            publish_accuracy(options.corpora, folder)
        if options.only in (None, "curves"):
            publish_curves(options.corpora, folder)
        if options.only in (None, "speed"):
            publish_speed(options.corpora, folder, options.rounds)
        if options.only in (None, "memory"):
            publish_memory(options.corpora, folder)


if __name__ == "__main__":
    main()
