"""Write a row of scores for each system as text, CSV, Markdown or LaTeX."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from treeconv.errors import TreeconvError
from treeconv.eval.runs import mean_and_deviation
from treeconv.eval.tables import figure, table
from treeconv.formats.io.latex_text import escaped, greek_command
from treeconv.formats.io.tables import csv_row
from treeconv.names import TABLE_STYLES
from treeconv.notes import printable

Row = Mapping[str, Any]
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$]")
_LIST_OF_LABELS = re.compile(r"(?<=tag|ord): (.*?)(?=; \w|\)(?:, [a-z ]+)*$)")
_ALIAS = re.compile(r"; \S+ = \S+?(?=;|\)(?:, [a-z ]+)*$)")


def _one_line(text: str) -> str:
    return " ".join(printable(text).split())


def _for_markdown(text: str) -> str:
    return _MARKDOWN.sub(lambda found: f"\\{found[0]}", _one_line(text))


def _for_latex(text: str) -> str:
    """Escape text for any document. A Greek letter becomes a symbol, which pdfLaTeX has."""

    def symbol(found: re.Match[str]) -> str:
        name = greek_command(found[0])
        return "o" if name == "omicron" else f"$\\{name}$"

    text = escaped(_one_line(text)).replace(r"\textquotedbl{}", r"\texttt{\char34}")
    return re.sub("[α-ω]", symbol, text)


def _abridged(conventions: str) -> str:
    """Return the conventions with a count in place of each list of deleted labels or words."""
    short = _LIST_OF_LABELS.sub(
        lambda found: found[0] if found[1] == "nothing" else f": {len(found[1].split())} listed",
        conventions,
    )
    return _ALIAS.sub(lambda found: found[0] * found[0].isascii(), short)


@dataclass
class ResultTable:
    """Rows of results, of which each may have several `runs`, and the columns to show of them."""

    rows: Sequence[Row]
    headers: Mapping[str, str]  # by key. The first `names` columns say what a row is
    names: int = 1
    metric: str = ""  # the column that a row's `interval` and `significant` belong to
    remarks: list[str] = field(default_factory=list)

    def _conventions(self) -> list[str]:
        return [*dict.fromkeys(row["conventions"] for row in self.rows)]

    def _cell(self, row: Row, key: str, plus_minus: str, star: str) -> str:
        value, deviation = mean_and_deviation(row, key)
        text = f"{value:.4f}" if key.startswith("p_") and value is not None else figure(value)
        if key == "words_per_second":
            return f"{value:.0f}"
        if deviation is not None:
            text += f" {plus_minus} {deviation:.2f}"
        if key == self.metric and row.get("significant"):
            text += star
        if key == self.metric and "interval" in row:
            text += " [{:.2f}, {:.2f}]".format(*row["interval"])
        return text

    def _cells(self, escape: Callable[[str], str], plus_minus: str, star: str) -> list[list[str]]:
        keys = [*self.headers]
        return [
            [escape(str(row[key])) for key in keys[: self.names]]
            + [self._cell(row, key, plus_minus, star) for key in keys[self.names :]]
            for row in self.rows
        ]

    def _notes(self) -> list[str]:
        notes = [f"Conventions: {conventions}" for conventions in self._conventions()]
        return notes + self.remarks

    def text(self) -> str:
        body = table(self._cells(_one_line, "±", "*"), [*self.headers.values()], self.names)
        return "\n".join([body, "", *map(printable, self._notes())])

    def markdown(self) -> str:
        rules = [":--"] * self.names + ["--:"] * (len(self.headers) - self.names)
        headers = [*map(_for_markdown, self.headers.values())]
        rows = [headers, rules, *self._cells(_for_markdown, "±", "\\*")]
        lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        return "\n\n".join([lines, *map(_for_markdown, self._notes())])

    def latex(self) -> str:
        rows = [
            [*map(_for_latex, self.headers.values())],
            *self._cells(_for_latex, r"$\pm$", "$^*$"),
        ]
        # Behind \\, a bracket or a star would be taken for its argument.
        header, *body = (
            "    " + "{}" * row[0].startswith("*") + " & ".join(row) + r" \\" for row in rows
        )
        caption = [
            f"Conventions: {_abridged(each)}." for each in self._conventions()
        ] + self.remarks
        sides = "l" * self.names + "r" * (len(self.headers) - self.names)
        return "\n".join(
            [
                r"% This table needs \usepackage{booktabs}.",
                *(f"% Conventions: {_one_line(each)}" for each in self._conventions()),
                r"\begin{table}",
                r"  \centering",
                rf"  \begin{{tabular}}{{{sides}}}",
                *(r"    \toprule", header, r"    \midrule", *body, r"    \bottomrule"),
                r"  \end{tabular}",
                rf"  \caption{{{_for_latex(' '.join(caption))}}}",
                r"\end{table}",
            ]
        )

    def csv(self) -> str:
        """Return the unrounded figures, each in a column of its own, under their JSON keys."""
        records = []
        for row in self.rows:
            record: dict[str, object] = {}
            for key in self.headers:
                record[key], record[f"{key}_sd"] = mean_and_deviation(row, key)
                if key == self.metric:
                    record[f"{key}_low"], record[f"{key}_high"] = row.get("interval", (None, None))
            records.append(
                record | {"significant": row.get("significant"), "conventions": row["conventions"]}
            )
        keys = [
            key
            for key in records[0]
            if key in self.headers or any(record[key] is not None for record in records)
        ]
        cells = [["" if record[key] is None else record[key] for key in keys] for record in records]
        return "\n".join([csv_row(keys), *map(csv_row, cells)])

    def formatted(self, style: str) -> str:
        check_style(style)
        text: str = getattr(self, style)()
        return text


def check_style(style: str | None) -> None:
    if style not in (None, *TABLE_STYLES):
        raise TreeconvError(f"unknown table {style!r}; choose from {', '.join(TABLE_STYLES)}")


class Results(list[Any]):
    """A list of rows of scores. Its `str` is their table, and `table(style)` gives another one."""

    def __init__(self, layout: ResultTable, style: str | None = None) -> None:
        super().__init__(layout.rows)
        self._layout, self._style = layout, style or "text"

    def table(self, style: str = "text") -> str:
        """Return the table as "text", "csv", "markdown" or "latex"."""
        return self._layout.formatted(style)

    def __str__(self) -> str:
        return self.table(self._style)
