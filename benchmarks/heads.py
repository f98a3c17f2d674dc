"""What head rules are worth: F1 of the preset fast, with the rules of `auto` and induced ones."""

from pathlib import Path

from measuring import TREECONV, arguments, publish, run, workplace
from models import ask

# The patterns of the training files and of the dev files.
TREEBANKS = {
    "Sequoia": ("sequoia/train.mrg", "sequoia/dev.mrg"),
    "Greynir": ("greynir/train.gld", "greynir/dev.gld"),
    "Keyaki": ("keyaki/*Dazai*", "keyaki/*Akutagawa*"),
    "IcePaHC": ("icepahc/1[236]*", "icepahc/1888*"),
    "CRAFT": ("craft/train.mrg", "craft/dev.mrg"),
}


def f1(train: list[Path], dev: Path, heads: str, seed: int, folder: Path) -> float:
    model, parsed = folder / "heads.model", folder / "parsed.mrg"
    flags = "--heads", heads, "--seed", str(seed)
    run([*TREECONV, "train", *train, "--dev", dev, *flags, "-o", model])
    run([*TREECONV, "parse", model, dev, "-o", parsed])
    return float(ask("eval", dev, parsed)["f1"])


def main() -> None:
    options = arguments(__doc__).parse_args()
    rows = []
    with workplace(options.keep) as folder:
        for name, patterns in TREEBANKS.items():
            train, (dev,) = (sorted(options.corpora.glob(pattern)) for pattern in patterns)
            counts = ask("stats", *train)
            row = [name, f"{counts['words']:,}", f"`{counts['head_rules']}`"]
            for heads in ("auto", "induced"):
                seeds = range(1, options.rounds + 1)
                scores = [f1(train, dev, heads, seed, folder) for seed in seeds]
                row.append(f"{scores[0]:.2f} ({sum(scores) / len(scores):.2f})")
                if counts["head_rules"] == "induced":
                    row.append(row[-1])
                    break
            rows.append(row)
    publish("head rules", rows, ["Treebank", "Training words", "`auto` takes", "F1", "F1, induced"])


if __name__ == "__main__":
    main()
