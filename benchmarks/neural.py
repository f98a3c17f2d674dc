"""The neural preset, and `accurate` beside it on a small treebank."""

from itertools import islice
from pathlib import Path

from measuring import TREECONV, Command, arguments, fastest, publish, workplace
from parsing import TASKS, Result, ask, main_score, measure

import treeconv

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
SMALL, SMALL_SENTENCES = "CRAFT dependencies, 2,000 sentences", 2000


def with_small_treebank(corpora: Path, folder: Path) -> str:
    """Write a small treebank, and return the pattern of its files' names."""
    (folder / "small").mkdir(exist_ok=True)
    for part, most in ("train", SMALL_SENTENCES), ("dev", None):
        sentences = islice(treeconv.read(corpora / f"craft/{part}.conllu"), most)
        treeconv.write(sentences, folder / f"small/{part}.conllu")
    return str(folder.resolve() / "small/{}.conllu")


def cells(result: Result) -> list[str]:
    cost, size = result.training, result.model.stat().st_size / 2**20
    scores = main_score(result.given), main_score(result.alone)
    return [*scores, f"{cost.seconds / 60:.0f} min", f"{cost.megabytes:.0f} MB", f"{size:.0f} MB"]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--encoder", default=ENCODER, help="for English")
    options, rows, speeds = parser.parse_args(), [], []
    with workplace(options.keep) as folder:
        tasks = TASKS | {SMALL: with_small_treebank(options.corpora, folder)}
        for task, pattern in tasks.items():
            flags = ["--encoder", options.encoder] * task.startswith("CRAFT")
            if task == SMALL:
                rows.append(
                    [task, "accurate", *cells(measure(pattern, "accurate", Path(), folder))]
                )
            result = measure(pattern, "neural", options.corpora, folder, flags=flags)
            rows.append([task, "neural" + ", no encoder" * (not flags), *cells(result)])
            if task == SMALL:
                continue
            # Alpino's dev split is so short that importing PyTorch would take most of the time.
            source = options.corpora / pattern.format("dev" if flags else "train")
            command: Command = [*TREECONV, "parse", result.model, source]
            (cost,) = fastest([command], options.rounds)
            speed = ask("stats", source)["words"] / cost.seconds
            speeds.append([task, f"{speed:,.0f}", f"{cost.megabytes:.0f} MB"])
    headers = ["Gold tags", "Words alone", "Training", "Training memory", "Model"]
    publish("neural", rows, ["Task", "Preset", *headers])
    publish("neural speed", speeds, ["Task", "Words/s", "Memory"])


if __name__ == "__main__":
    main()
