"""Keep the layout of the formats that have a row for each node: CoNLL and Negra export."""

import re
from collections import deque

from treeconv.formats.layout.restorer import TAB_WIDTH, LayoutRestorer, width

_TABS = re.compile(rb"( *\t[\t ]*| +$)")
_SPACES = re.compile(rb"( +)")
_COMMENT = re.compile(rb"(?<=[\t ])%%.*")


class _Row:
    """A row as its cells, and the white space behind each of them."""

    def __init__(self, line: bytes, has_comments: bool) -> None:
        comment = _COMMENT.search(line) if has_comments else None
        text = (line[: comment.start()] if comment else line).lstrip()
        self.indentation = line[: len(line) - len(line.lstrip())]
        parts = (_TABS if b"\t" in text else _SPACES).split(text)
        self.cells, self.separators = parts[::2], [*parts[1::2], b""]
        if comment:
            self.cells[-1] = comment[0]
        elif len(self.cells) > 1 and not self.cells[-1]:
            del self.cells[-1], self.separators[-1]


class RowRestorer(LayoutRestorer):
    """Keeps the rows that stay, and separates the cells of the others as their neighbours do."""

    has_comments = False  # behind a row's last cell

    def is_row(self, line: bytes) -> bool:
        return line.lstrip()[:1].isdigit()

    def restored(self, old: bytes, new: bytes) -> bytes:
        old_lines = old.split(b"\n")
        if self._has_only_single_tabs(old_lines):
            return new
        places: dict[tuple[bytes, ...], deque[int]] = {}
        for place, line in enumerate(old_lines):
            places.setdefault(self._key(line), deque()).append(place)
        lines, place = [], -1
        for line in new.split(b"\n"):
            if same := places.get(self._key(line)):
                place = same.popleft()
                lines.append(old_lines[place])
            else:
                place += 1
                lines.append(self._like_nearest_row(old_lines, place, line))
        return b"\n".join(lines)

    def like(self, model: bytes, new: bytes) -> bytes:
        model_lines = model.split(b"\n")
        if self._has_only_single_tabs(model_lines):
            return new
        lines = [self._like_nearest_row(model_lines, 0, line) for line in new.split(b"\n")]
        return b"\n".join(lines)

    def _has_only_single_tabs(self, lines: list[bytes]) -> bool:
        """Return whether the lines are spaced as the writer spaces them."""
        return all(
            line == line.strip()
            and b"  " not in line
            and (
                b"\t" in line and not (b"\t\t" in line or b" \t" in line or b"\t " in line)
                if self.is_row(line)
                else b"\t" not in line
            )
            and not (self.has_comments and b" %%" in line)
            for line in lines
        )

    def _key(self, line: bytes) -> tuple[bytes, ...]:
        """Return what a line says, apart from the white space that means nothing."""
        if self.is_row(line):
            return tuple(_Row(line, self.has_comments).cells)
        return tuple(line.split()) if self.has_comments else (line.strip(),)

    def _like_nearest_row(self, old_lines: list[bytes], place: int, line: bytes) -> bytes:
        if not self.is_row(line):
            return line
        place = min(place, len(old_lines) - 1)
        nearby = (*old_lines[place : place + 2], *old_lines[place::-1], *old_lines[place:])
        model = next(filter(self.is_row, nearby), None)
        if model is None:
            return line
        cells = _Row(line, self.has_comments).cells
        if b"\t" not in model and any(b" " in cell and cell[:2] != b"%%" for cell in cells):
            return line
        return _spaced_like(_Row(model, self.has_comments), cells)


class AlignedRowRestorer(RowRestorer):
    """Keeps the layout of Negra export, whose columns are often aligned with several tabs."""

    has_comments = True

    def is_row(self, line: bytes) -> bool:
        return bool(line.strip()) and not line.lstrip().startswith((b"#BOS", b"#EOS", b"%%"))


def _spaced_like(model: _Row, cells: list[bytes]) -> bytes:
    """Return a row of these cells. If the model is aligned, they begin in its columns."""
    separators = model.separators[:-1] or [b"\t"]
    is_aligned = any(len(separator) > 1 for separator in separators)
    line = model_line = model.indentation
    for i, cell in enumerate(cells[:-1]):
        line += cell
        if i >= len(model.cells) - 1:
            line += separators[-1][-1:]
            continue
        separator = separators[i]
        model_line += model.cells[i] + separator
        if is_aligned and width(line + separator) != width(model_line):
            missing = width(model_line) - width(line)
            tabs = -(-missing // TAB_WIDTH)
            separator = b"\t" * max(tabs, 1) if b"\t" in separator else b" " * max(missing, 1)
        line += separator
    return line + cells[-1] + model.separators[-1]
