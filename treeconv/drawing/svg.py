"""Render figures as SVG."""

from collections.abc import Sequence
from html import escape
from math import atan2, degrees

from treeconv.drawing.layout import Curve, Figure, Metrics, cells
from treeconv.drawing.strokes import curve_points, exact_points

_ROW, _MARGIN = 19, 12
_LINK = "#b3541e"
# role: font size, and other attributes
_LOOKS = {
    "word": (15, ""),
    "empty": (13, ' fill="#777" font-style="italic"'),
    "tag": (12, ' fill="#555"'),
    "phrase": (14, ' font-weight="bold"'),
    "function": (11, ' fill="#1f5c99"'),
    "arc": (11, ' fill="#1f5c99"'),
    "note": (11, ' fill="#555"'),
}


def _width(text: str, role: str) -> float:
    """Return an estimate that errs on the wide side, since the viewer chooses the font."""
    ems = sum(
        0.33
        if c in "iljtfr.,:;'|/()-! "
        else 0.9
        if c in "mwMW"
        else 0.74
        if c.isupper()
        else 0.6 * cells(c)
        for c in text
    )
    return ems * _LOOKS[role][0] * (1.08 if role == "phrase" else 1)


METRICS = Metrics(_width, gap=14, step=6, grid=False)


def _curve(curve: Curve, top: int) -> list[str]:
    *points, (x, y) = [(x, row * _ROW) for x, row in curve_points(curve, top)]
    start, *rest = (f"{x:.1f},{y:.1f}" for x, y in points)
    angle = degrees(atan2(points[3][1] - points[2][1], points[3][0] - points[2][0]))
    parts = [
        f'<path d="M{start} C{" ".join(rest)}" fill="none" stroke="{_LINK}" '
        'stroke-dasharray="4 3"/>',
        f'<path d="M0,0 l-7,-3 v6 z" transform="translate({rest[-1]}) rotate({angle:.0f})" '
        f'fill="{_LINK}"/>',
    ]
    if curve.text:
        look = f'font-size="11" fill="{_LINK}" stroke="#fff" stroke-width="4" paint-order="stroke"'
        parts.append(f'<text x="{x:.1f}" y="{y + 4:.1f}" {look}>{escape(curve.text)}</text>')
    return parts


def size_of(figures: Sequence[Figure]) -> tuple[int, int]:
    """Return the width and the height of some figures, one above the other."""
    height = sum((len(figure.rows()) - 1) * _ROW + 2 * _MARGIN + 6 for figure in figures)
    return round(max(figure.width for figure in figures)) + 2 * _MARGIN, height


def stacked(figures: Sequence[Figure]) -> str:
    """Return one SVG document with the figures one above the other."""
    if len(figures) == 1:
        return render(figures[0])
    (width, height), top = size_of(figures), 0
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}">',
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
    ]
    for figure in figures:
        parts.append(f'<g transform="translate(0,{top})">{render(figure)}</g>')
        top += size_of([figure])[1]
    return "\n".join([*parts, "</svg>"])


def render(figure: Figure) -> str:
    """Return the figure as an SVG document."""
    rows, (width, height) = figure.rows(), size_of([figure])
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="{-_MARGIN} {-_MARGIN - 3} {width} {height}" text-anchor="middle" '
        'font-family="Helvetica, Arial, sans-serif">',
        f'<rect x="{-_MARGIN}" y="{-_MARGIN - 3}" width="{width}" height="{height}" fill="#fff"/>',
    ]
    paths = []  # drawn as one, so that shared stretches come out no darker
    for line in figure.lines:
        points = [(x, row * _ROW) for x, row in exact_points(line, rows.start)]
        paths.append("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in points))
        if line.arrow:
            x, y = points[-1]
            back = 7 if points[-2][1] > y else -7
            parts.append(f'<path d="M{x:.1f},{y:.1f} l-3,{back} h6 z" fill="#333"/>')
    parts.append(f'<path d="{" ".join(paths)}" fill="none" stroke="#333"/>')
    parts += [part for curve in figure.curves for part in _curve(curve, rows.start)]
    for label in figure.labels:
        size, look = _LOOKS[label.role]
        y = (label.row - rows.start) * _ROW
        if label.role in ("function", "arc"):  # these interrupt their line
            label_width = _width(label.text, label.role) + 2
            left = label.x - label_width / 2
            box = f'x="{left:.1f}" y="{y - 7}" width="{label_width:.1f}" height="14"'
            parts.append(f'<rect {box} fill="#fff"/>')
        place = f'x="{label.x:.1f}" y="{y + 0.35 * size:.1f}"'
        parts.append(f'<text {place} font-size="{size}"{look}>{escape(label.text)}</text>')
    return "\n".join([*parts, "</svg>"])
