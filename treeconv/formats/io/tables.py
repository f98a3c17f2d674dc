"""Rows of results with tabs between their cells, for spreadsheets, R and pandas."""

import re
from collections.abc import Iterable

from treeconv.notes import printable

# A spreadsheet runs a cell that begins with one of these signs, unless it is a number or signs
# alone. Any apostrophes before them count too, so that removing one always gives the text back.
_FORMULA = re.compile(r"'*(?:[=@].|[-+](?![0-9]+(?:[.,][0-9]+)*\Z|[-+]*\Z))")


def _one_line(cell: object) -> str:
    return printable(str(cell)).replace("\t", "\\t").replace("\n", "\\n")


def _tsv_cell(cell: object) -> str:
    text = _one_line(cell)
    text = f"'{text}" if _FORMULA.match(text) else text
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text


def tsv_row(cells: Iterable[object]) -> str:
    """Return a line in which quotation marks are quoted as in CSV, and no cell is a formula."""
    return "\t".join(map(_tsv_cell, cells))


def row_for_terminal(cells: Iterable[object]) -> str:
    return "\t".join(map(_one_line, cells))
