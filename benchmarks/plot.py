"""Draw accuracy against speed, from the tables of parsing.py, neural.py and teaching.py."""

from typing import NamedTuple

from matplotlib import pyplot
from matplotlib.axes import Axes
from measuring import PAGE, published
from models import TASKS

TAUGHT_TASK = "CRAFT dependencies"


class Point(NamedTuple):
    label: str
    speed: float
    score: float


def number(cell: str) -> float:
    """Return the first number in a table's cell."""
    return float(next(word for word in cell.split() if word[0].isdigit()).replace(",", ""))


def presets_of(task: str) -> list[Point]:
    """Return the points of the models that are trained on a whole treebank."""
    speeds = {row[1]: number(row[2]) for row in published("speed") if row[0] == task and row[2]}
    points = [
        Point(preset, speeds[preset], number(score))
        for name, preset, score, *_ in published("accuracy")
        if name == task
    ]
    return points + [
        Point(f"neural, {encoder}", number(speed), number(score))
        for name, encoder, speed, _, score, _ in published("neural speed")
        if name == task
    ]


def draw(axes: Axes, name: str, points: list[Point], style: str) -> None:
    axes.plot([point.speed for point in points], [p.score for p in points], style, label=name)
    for label, speed, score in points:
        axes.annotate(label, (speed, score), (4, 4), textcoords="offset points", fontsize=8)


def draw_teaching(axes: Axes) -> None:
    teacher, *others = (
        Point(model.removeprefix("The teacher: "), number(speed), number(score))
        for task, model, score, _, _, speed, _ in published("teaching")
        if task == TAUGHT_TASK
    )
    taught = [point for point in others if point.label.endswith(", taught")]
    draw(axes, "The teacher", [teacher], "ks")
    draw(axes, "Taught", [p._replace(label=p.label.partition(",")[0]) for p in taught], "C3o-")
    draw(axes, "The treebank alone", [point for point in others if point not in taught], "C0o-")


def main() -> None:
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "treeconv"})
    figure, (whole, small) = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")
    for task in TASKS:
        draw(whole, task, presets_of(task), "o-")
    draw_teaching(small)
    whole.set(title="The whole treebanks", ylabel="LAS or F1 on dev, from words alone")
    small.set(title=f"2,000 sentences of {TAUGHT_TASK}")
    for axes in whole, small:
        axes.set(xscale="log", xlabel="words per second (whole process, one core)")
        axes.margins(0.15)
        axes.legend(loc="lower left", fontsize=8)
    figure.savefig(PAGE.with_name("speed.svg"), metadata={"Date": None, "Creator": None})


if __name__ == "__main__":
    main()
