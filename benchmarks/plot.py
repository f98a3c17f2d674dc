"""Draw accuracy against speed, from the tables that parsing.py and neural.py have written."""

from matplotlib import pyplot
from measuring import PAGE, published


def number(cell: str) -> float:
    """Return the first number in a table's cell."""
    return float(next(word for word in cell.split() if word[0].isdigit()).replace(",", ""))


def main() -> None:
    speeds = {(task, preset): number(speed) for task, preset, speed, *_ in published("speed")}
    speeds |= {(task, "neural"): number(speed) for task, speed, _ in published("neural speed")}
    peers = {preset: speed for (_, preset), speed in speeds.items() if "UDPipe" in preset}
    points: dict[str, list[tuple[str, float, float]]] = {}
    for task, name, cell, *_ in published("accuracy") + published("neural"):
        if (key := (task, name.partition(",")[0])) in speeds:
            points.setdefault(task, []).append((key[1], speeds[key], number(cell)))
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "treeconv"})
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    for name, series in points.items():
        axes.plot([p[1] for p in series], [p[2] for p in series], "o-", label=name)
        for label, speed, score in series:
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
    figure.savefig(PAGE.with_name("speed.svg"), metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
