"""Speed and accuracy beside an earlier release, each with the models that it trains itself."""

import os
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from measuring import TREECONV, Command, arguments, fastest, publish, repeated, workplace
from models import PRESETS, TASKS, TOKENIZED, ask, main_score, measure, size_of, train, words_alone
from neural import ENCODERS

import treeconv

LEAST_WORDS = 400_000  # to which a training file's words are repeated
NEURAL_SENTENCES = 500  # to train on: enough for a network of the full size
WITHOUT_BFLOAT16 = {"TREECONV_BFLOAT16": "0"}


class Version(NamedTuple):
    program: Command
    folder: Path  # for its models


def speed_cells(commands: list[Command], words: int, rounds: int) -> list[str]:
    """Return the speeds of the release's command and of the others, and the gain of each."""
    before, *others = fastest(commands, rounds)
    cells = [f"{words / before.seconds:,.0f}", f"{words / others[0].seconds:,.0f}"]
    return cells + [f"{before.seconds / cost.seconds:.2f}" for cost in others]


def presets(versions: list[Version], corpora: Path, rounds: int) -> None:
    rows, folder = [], versions[1].folder
    for preset in PRESETS:
        for task, pattern in TASKS.items():
            source = corpora / pattern.format("train")
            results = [measure(pattern, preset, corpora, v.folder, v.program) for v in versions]
            times = -(-LEAST_WORDS // (words := ask("stats", source)["words"]))
            text = repeated(words_alone(source, folder), times, folder / "repeated.txt")
            commands: list[Command] = [
                [*version.program, "parse", result.model, text, *TOKENIZED]
                for version, result in zip(versions, results, strict=True)
            ]
            commands.append([*commands[1], "--without", "lemmas,features"])
            scores = [main_score(result.alone) for result in results]
            rows.append([task, preset, *scores, *speed_cells(commands, times * words, rounds)])
    headers = ["Release", "Now", "Release, words/s", "Now, words/s", "Times faster"]
    publish("release", rows, ["Task", "Preset", *headers, "Without lemmas and features"])


def brief_models(versions: list[Version], corpora: Path, encoder: str) -> list[Path]:
    """Return each version's model with an encoder, which is trained only to measure speed."""
    treebank = versions[1].folder / "brief.conllu"
    sentences = treeconv.read(corpora / "craft/train.conllu")
    treeconv.write(islice(sentences, NEURAL_SENTENCES), treebank)
    flags = ["--preset", "neural", "--epochs", "1", "--encoder", ENCODERS[encoder]]
    return [
        train(folder / f"brief-{encoder}.model", [treebank, *flags], program)
        for program, folder in versions
    ]


def encoders(versions: list[Version], corpora: Path, rounds: int) -> None:
    dev, rows = corpora / "craft/dev.conllu", []
    text, words = words_alone(dev, versions[1].folder), ask("stats", dev)["words"]
    models = {encoder: brief_models(versions, corpora, encoder) for encoder in ENCODERS}
    os.environ.update(WITHOUT_BFLOAT16)
    for encoder, pair in models.items():
        commands: list[Command] = [
            [*version.program, "parse", model, text, *TOKENIZED]
            for version, model in zip(versions, pair, strict=True)
        ]
        rows.append([encoder, *map(size_of, pair), *speed_cells(commands, words, rounds)])
    headers = ["Release", "Now", "Release, words/s", "Now, words/s", "Times faster"]
    publish("release, encoders", rows, ["Encoder", *headers])


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("command", type=Path, help="the release's `treeconv`, installed elsewhere")
    parser.add_argument("--neural-rounds", type=int, default=1, help="timings with each encoder")
    options = parser.parse_args()
    with workplace(options.keep) as folder, workplace(folder / "release") as release_folder:
        versions = [Version([options.command], release_folder), Version(TREECONV, folder)]
        presets(versions, options.corpora, options.rounds)
        encoders(versions, options.corpora, options.neural_rounds)


if __name__ == "__main__":
    main()
