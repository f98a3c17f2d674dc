"""Combine several runs of one system into a row with means and standard deviations."""

from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

from treeconv.eval.scores import Scores
from treeconv.eval.tables import remarks_for_unscored


def is_figure(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def value_at(scores: Mapping[str, Any], key: str) -> Any:
    """Return a score by a key such as `f1`, `cutoff.f1` or `by_category.NP.recall`, or None."""
    first, _, rest = key.partition(".")
    if first in remarks_for_unscored(scores):
        return None
    value = scores.get(first)
    if not (rest and isinstance(value, Mapping)):
        return None if rest else value
    name, _, last = rest.rpartition(".")  # a label may have dots
    if not name:
        return value.get(last)
    return value.get(name, {}).get(last, 0 if first == "by_error" else None)


def mean_and_deviation(row: Mapping[str, Any], key: str) -> tuple[Any, float | None]:
    """Return a row's value, with its sample standard deviation if its runs differ in that."""
    values = [value_at(run, key) for run in row.get("runs", ())]
    if len(values) < 2 or not all(map(is_figure, values)):
        return value_at(row, key), None
    return _summarized(values)


def _summarized(values: Sequence[Any]) -> tuple[Any, float | None]:
    """Return the mean and the deviation. A count that all runs share has no deviation."""
    if all(isinstance(value, int) and value == values[0] for value in values):
        return values[0], None
    return fmean(values), stdev(values)


def combined(runs: Sequence[Mapping[str, Any]], apart: Sequence[str] = ()) -> Scores:
    """Return the row of a system: one run as it is, or the means of several, with `sd` and `runs`.

    Of the values that are no figures, only those are kept that all runs share. The keys in `apart`
    are left to the runs.
    """
    if len(runs) == 1:
        return Scores(runs[0])
    row, deviations = Scores(), {}
    for key in (key for key in runs[0] if key not in apart):
        values = [run.get(key) for run in runs]
        if all(map(is_figure, values)):
            row[key], deviation = _summarized(values)
            deviations[key] = deviation or 0.0
        elif all(value == values[0] for value in values) and not key.startswith("by_"):
            row[key] = values[0]
        elif any(map(is_figure, values)):
            row[key] = None
    row["conventions"] = max((run["conventions"] for run in runs), key=len)
    return Scores(row, sd=deviations, runs=[*runs])
