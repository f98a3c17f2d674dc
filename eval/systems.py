"""Score several systems on one gold treebank, and lay out their table."""

import os
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from treeconv.errors import TreeconvError
from treeconv.eval import significance
from treeconv.eval.predictions import Prediction
from treeconv.eval.result_tables import ResultTable
from treeconv.eval.runs import combined, is_figure, value_at
from treeconv.eval.scores import Scores
from treeconv.eval.tables import NAMES
from treeconv.formats.io.source import is_input, name_of
from treeconv.notes import Notes, counted
from treeconv.trees.sentence import Sentence

LEVEL = 0.05
_USUAL_COLUMNS = {
    "brackets": ("precision", "recall", "f1", "exact"),
    "dependencies": ("uas", "las", "lem"),
    "ud": ("words_f1", "upos", "uas", "las", "clas", "mlas", "blex"),
}
_IF_NOT_ZERO = ("ted", "leaf_ancestor", "repaired", "failed")
_HEADERS = NAMES | {
    "disc_f1": "disc. F1",
    "words_f1": "words",
    "p_adjusted": "p",
    "p_value": "raw p",
}


@dataclass
class TableOptions:
    """The options of `eval` for several systems."""

    columns: Sequence[str] = ()
    names: Sequence[str] = ()
    group: str | None = None
    baseline: str | None = None
    intervals: bool = False
    samples: int = 10_000
    seed: int = 1

    def is_asked_for(self) -> bool:
        return bool(self.columns or self.names or self.group or self.baseline or self.intervals)

    def names_of(self, treebanks: Sequence[object]) -> list[str]:
        """Return each prediction's system: the given name, or the path without `group`."""
        if self.names and len(self.names) != len(treebanks):
            given = counted(len(self.names), "name")
            raise TreeconvError(f"--names has {given} for {counted(len(treebanks), 'prediction')}")
        names = [*self.names] or [
            name_of(treebank) if is_input(treebank) else f"system {number}"
            for number, treebank in enumerate(treebanks, 1)
        ]
        if not self.names:  # a file that is given twice is no second run
            names = [f"{n} ({i + 1})" if names.index(n) < i else n for i, n in enumerate(names)]
        try:
            return [re.sub(self.group, "", name) for name in names] if self.group else names
        except re.error as error:
            raise TreeconvError(f"--group is no regular expression: {error}") from None

    def baseline_among(self, names: Sequence[str], treebanks: Sequence[object]) -> str | None:
        """Return the baseline's system, which the user may name by one of its files."""
        if self.baseline is None or self.baseline in names:
            return self.baseline
        for name, treebank in zip(names, treebanks, strict=True):
            if is_input(treebank) and os.path.abspath(name_of(treebank)) == os.path.abspath(
                self.baseline
            ):
                return name
        choices = ", ".join(dict.fromkeys(names))
        raise TreeconvError(f"the baseline {self.baseline!r} is none of the systems: {choices}")


def holm(p_values: Sequence[float]) -> list[float]:
    """Return p-values that are adjusted for multiple comparisons (Holm 1979)."""
    adjusted, highest = [0.0] * len(p_values), 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[place] = highest = min(max(highest, (len(p_values) - rank) * p_values[place]), 1)
    return adjusted


def _header(key: str) -> str:
    first, _, rest = key.partition(".")
    name, _, last = rest.rpartition(".")
    if first == "by_error":
        return f"{name} ({last})"
    if first == "cutoff":
        return f"{_HEADERS.get(last, last)} up to the cut-off"
    return f"{name} {_HEADERS.get(last, last)}".strip() if rest else _HEADERS.get(key, key)


def _columns(asked: Sequence[str], runs: list[Scores], rows: list[Scores]) -> list[str]:
    for key in asked:
        values = [value_at(scores, key) for scores in (*runs, *rows)]
        if not (any(map(is_figure, values)) or (key in runs[0] and not any(values))) or (
            key.startswith("by_error.") and not any(values)
        ):
            choices = ", ".join(k for k, value in runs[0].items() if is_figure(value))
            raise TreeconvError(
                f"there is no score {key!r}; choose from {choices}, or go into a breakdown, as in "
                "by_length.1-10.f1"
            )
    if asked:
        return [*asked]
    columns = [*_USUAL_COLUMNS[runs[0]["kind"]]]
    columns += ["disc_f1"] * bool(runs[0].get("disc_gold_brackets"))
    columns += [key for key in _IF_NOT_ZERO if any(run.get(key) for run in runs)]
    unit = "brackets" if "f1" in runs[0] else "arcs"
    types = dict.fromkeys(name for run in runs for name in run.get("by_error", ()))
    return columns + [f"by_error.{name}.{unit}" for name in types]


def _add_tests(
    rows: dict[str, Scores], counts: dict[str, Any], baseline: str | None, options: TableOptions
) -> list[str]:
    """Give the rows their intervals and p-values, and return the remarks that explain those."""
    draws = f"{options.samples:,} samples, seed {options.seed}"
    others = [row for name, row in rows.items() if baseline not in (None, name)]
    for name, row in rows.items():
        is_tested = baseline not in (None, name)
        if options.intervals or is_tested:
            against = counts[name if baseline is None else baseline]
            test = significance.tested(counts[name], against, options.samples, options.seed)
            if options.intervals:
                row["interval"] = test["a_interval"]
            if is_tested:
                row.update({key: test[key] for key in ("difference", "p_value")})
    for row, adjusted in zip(others, holm([row["p_value"] for row in others]), strict=True):
        row.update(p_adjusted=adjusted, significant=adjusted < LEVEL)
    remarks = []
    if options.intervals:
        remarks.append(f"In brackets: 95% bootstrap intervals over sentences ({draws}).")
    if others:
        remarks.append(
            f"A star marks a difference from {baseline} with p < {LEVEL} (two-sided approximate "
            f"randomization over sentences; {draws}; Holm's correction for "
            f"{counted(len(others), 'comparison')})."
        )
    return remarks


def system_table(
    gold: list[Sentence],
    predictions: Sequence[Prediction],
    names: Sequence[str],
    baseline: str | None,
    options: TableOptions,
    notes: Notes,
) -> ResultTable:
    """Return a row for each name. Predictions with the same name are runs of one system."""
    significance.check_sampling(options.samples, options.seed)
    scored = [significance.running_sums(gold, each, predictions) for each in predictions]
    places: dict[str, list[int]] = defaultdict(list)
    for place, name in enumerate(names):
        places[name].append(place)
    rows = {
        name: Scores(system=name, **combined([scored[place][0] for place in own]))
        for name, own in places.items()
    }
    remarks = []
    if len(rows) < len(names):
        sizes = ", ".join(str(len(own)) for own in places.values())
        remarks.append(f"Mean and sample standard deviation over each system's runs ({sizes}).")
    if options.intervals or baseline is not None:
        blocks = significance.by_common_blocks([sums for _, sums in scored], notes)
        counts = {name: sum(blocks[i] for i in own) / len(own) for name, own in places.items()}
        remarks += _add_tests(rows, counts, baseline, options)
    runs = [scores for scores, _ in scored]
    columns = _columns(options.columns, runs, [*rows.values()])
    metric = "f1" if "f1" in runs[0] else "las"
    if metric not in columns and (options.intervals or baseline is not None):
        columns.append(metric)
    headers = {"system": "system"} | {key: _header(key) for key in columns}
    return ResultTable([*rows.values()], headers, 1, metric, remarks)
