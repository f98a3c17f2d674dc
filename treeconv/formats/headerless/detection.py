"""Tell Malt-TAB, the MST parser's format and Stanford's typed dependencies by their shape."""

import re

from treeconv.formats.headerless import MALT_TAB, MST, STANFORD

_GLANCE = 20_000  # bytes
_MOST_SENTENCES = 8
_BLANK_LINES = rb"\n[ \t]*\n\s*"
_STANFORD_ARC = rb"[^\s(]++\((?>.+?-\d++(?:'*+|\.\d++),).+-\d++(?:'*+|\.\d++)\)"


def _rows(lines: list[bytes]) -> list[list[bytes]] | None:
    """Return the cells of these lines, if all have equally many."""
    rows = [line.strip().split(b"\t" if b"\t" in line else None) for line in lines]
    return rows if len({*map(len, rows)}) == 1 and rows[0] else None


def _are_heads(cells: list[bytes]) -> bool:
    """Return whether these can be the heads of a sentence, which may be cut off or unparsed."""
    return all(cell.strip().isdigit() or cell in (b"-1", b"_") for cell in cells)


def _format_of(lines: list[bytes]) -> str | None:
    may_be_arc = lines[0].rstrip().endswith(b")") and not lines[0].startswith(b"(")
    if may_be_arc and all(re.fullmatch(_STANFORD_ARC, line.strip()) for line in lines):
        return STANFORD.name
    if not (3 <= len(lines) <= 4 or lines[0].count(b"\t") <= 4) or not (rows := _rows(lines)):
        return None
    if 3 <= len(rows) <= 4 and _are_heads(rows[-1]) and {b"0", b"_"} & {*rows[-1]}:
        is_conll = len(rows[0]) > 6 and [row[0] for row in rows[:3]] == [b"1", b"2", b"3"]
        return None if is_conll else MST.name
    is_numbered = all(row[0] == b"%d" % number for number, row in enumerate(rows, 1))
    if 3 <= len(rows[0]) <= 4 and not is_numbered and _are_heads(heads := [r[2] for r in rows]):
        return MALT_TAB.name if {b"0", b"-1", b"_"} & {*heads} else None
    return None


def recognize(head: bytes) -> str | None:
    """Return the format that most of a file's first sentences have, if it is one of the three."""
    blocks = re.split(_BLANK_LINES, head[:_GLANCE].strip(), maxsplit=_MOST_SENTENCES)
    if len(blocks) > _MOST_SENTENCES or (len(head) > _GLANCE and len(blocks) > 1):
        del blocks[-1]
    formats = [_format_of(block.split(b"\n")) for block in blocks]
    return next((name for name in formats if name and 2 * formats.count(name) >= len(blocks)), None)
