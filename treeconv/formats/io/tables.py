"""Rows of results with tabs or commas between their cells, for spreadsheets, R and pandas."""

import re
from collections.abc import Iterable

from treeconv.notes import printable

# A spreadsheet runs a cell that begins with one of these signs, unless it is a number or signs
# alone. Any apostrophes before them count too, so that removing one always gives the text back.
_FORMULA = re.compile(r"'*(?:[=@].|[-+](?![0-9]+(?:[.,][0-9]+)*\Z|[-+]*\Z))")
_QUOTED_IN_TSV = re.compile('"')
_QUOTED_IN_CSV = re.compile(r"""[",;#']|\A | \Z""")  # some readers heed each of these


def _one_line(cell: object) -> str:
    return printable(str(cell)).replace("\t", "\\t").replace("\n", "\\n")


def _cell(cell: object, needs_quotes: re.Pattern[str]) -> str:
    text = _one_line(cell)
    text = f"'{text}" if _FORMULA.match(text) else text
    return '"{}"'.format(text.replace('"', '""')) if needs_quotes.search(text) else text


def tsv_row(cells: Iterable[object]) -> str:
    """Return a line in which quotation marks are quoted as in CSV, and no cell is a formula."""
    return "\t".join(_cell(cell, _QUOTED_IN_TSV) for cell in cells)


def csv_row(cells: Iterable[object]) -> str:
    """Return a line of CSV in which no cell is a formula."""
    return ",".join(_cell(cell, _QUOTED_IN_CSV) for cell in cells)


def row_for_terminal(cells: Iterable[object]) -> str:
    return "\t".join(map(_one_line, cells))
