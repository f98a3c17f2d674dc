"""Render figures as lines of text, with box-drawing characters."""

from collections import defaultdict
from itertools import pairwise

from treeconv.drawing.layout import Figure, Metrics, cells

METRICS = Metrics(lambda text, _: cells(text), gap=1, step=1, grid=True)
_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_BOXES = " │││─┘┐┤─└┌├─┴┬┼"  # by the sum of the directions in which a cell's lines leave


def render(figure: Figure) -> str:
    """Return the figure as lines of text."""
    strokes: dict[tuple[int, int], int] = defaultdict(int)
    for line in figure.lines:
        for start, end in pairwise(line.points):
            (x0, y0), (x1, y1) = sorted((int(x), y) for x, y in (start, end))
            for x in range(x0, x1):
                strokes[x, y0] |= _RIGHT
                strokes[x + 1, y0] |= _LEFT
            for y in range(y0, y1):
                strokes[x0, y] |= _DOWN
                strokes[x0, y + 1] |= _UP
    grid = {place: _BOXES[directions] for place, directions in strokes.items()}
    for line in (line for line in figure.lines if line.arrow):
        x, row = int(line.points[-1][0]), line.points[-1][1]
        grid[x, row] = "▼" if row < 0 else "▲"
    for label in figure.labels:
        size = cells(label.text)
        first = max(int(label.x) - size // 2, 0)
        grid.update({(first + i, label.row): "" for i in range(size)})
        grid[first, label.row] = label.text if size else f" {label.text}"
    width = max((x for x, _ in grid), default=0) + 1
    rows = ("".join(grid.get((x, row), " ") for x in range(width)) for row in figure.rows())
    return "\n".join(row.rstrip() for row in rows)
