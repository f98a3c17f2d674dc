"""Scores for empty elements, antecedents and secondary edges, and what restoring costs in time."""

from pathlib import Path
from statistics import median
from typing import Any

from measuring import TREECONV, Command, arguments, publish, run, workplace
from models import PRESETS, ask, trained

LARGE = {"CRAFT": "craft/{}.mrg", "Alpino": "alpino/{}.export"}
# The patterns of the training files and of the dev files.
SMALL = {
    "IcePaHC": ("icepahc/1[236]*", "icepahc/1888*"),
    "Keyaki": ("keyaki/*Dazai*", "keyaki/*Akutagawa*"),
    "PCC": ("pcc/*[2-9].xml", "pcc/*[01].xml"),
}
METRICS = ("empty", "antecedent", "secondary")
KINDS = 7  # of each treebank in the breakdown

Scores = dict[str, Any]


def measure(model: Path, dev: Path, folder: Path) -> list[Scores]:
    """On gold trees, on those without functions, and on the model's own parses."""
    bare, result = folder / f"bare{dev.suffix}", folder / f"restored{dev.suffix}"
    found = []
    for more in ("", ",functions"):
        run([*TREECONV, "convert", dev, "--strip", f"empties,indices,secondary{more}", "-o", bare])
        run([*TREECONV, "restore", model, bare, "-o", result])
        found.append(ask("eval", dev, result))
    run([*TREECONV, "parse", model, dev, "--restore", "-o", result])
    return [*found, ask("eval", dev, result)]


def small(name: str, corpora: Path, folder: Path) -> list[Scores]:
    train, parts = (sorted(corpora.glob(pattern)) for pattern in SMALL[name])
    model, dev = folder / f"{name}.model", folder / f"{name}{parts[0].suffix}"
    run([*TREECONV, "convert", *parts, "-o", dev])
    if not model.exists():
        run([*TREECONV, "train", *train, "--dev", dev, "--preset", "accurate", "-o", model])
    return measure(model, dev, folder)


def cell(values: list[float | None]) -> str:
    return " / ".join(f"{value:.1f}" for value in values if value is not None) or "none"


def kind_rows(name: str, views: list[Scores]) -> list[list[object]]:
    tables = [[view[f"by_{m}"] for m in METRICS if view[f"by_{m}"]] for view in views[::2]]
    return [
        [
            name,
            f"`{kind}`",
            row["gold"],
            *(cell([t[kind]["f1"] for t in breakdowns]) for breakdowns in tables),
        ]
        for kind, row in [*tables[0][0].items()][:KINDS]
    ]


def cost(model: Path, source: Path, rounds: int) -> str:
    parse: Command = [*TREECONV, "parse", model, source]
    ratios = [run([*parse, "--restore"]).seconds / run(parse).seconds for _ in range(rounds)]
    return f"{median(ratios) - 1:.0%}"


def main() -> None:
    options = arguments(__doc__).parse_args()
    corpora = options.corpora
    results, costs = {}, {}
    with workplace(options.keep) as folder:
        for name, pattern in LARGE.items():
            train, dev = (corpora / pattern.format(part) for part in ("train", "dev"))
            for preset in PRESETS:
                model = trained(pattern, preset, corpora, folder)
                results[name, preset] = measure(model, dev, folder)
                costs[name, preset] = cost(model, train, options.rounds)
        results |= {(name, "accurate"): small(name, corpora, folder) for name in SMALL}
    rows = [
        [*key, *(cell([view[f"{m}_f1"] for m in METRICS]) for view in views), costs.get(key, "")]
        for key, views in results.items()
    ]
    views = ["Gold trees", "Without functions", "Parsed"]
    publish("restoring", rows, ["Treebank", "Preset", *views, "Added time"])
    kinds = [row for name in LARGE for row in kind_rows(name, results[name, "accurate"])]
    publish("restoring by kind", kinds, ["Treebank", "Kind", "In dev", *views[::2]])


if __name__ == "__main__":
    main()
