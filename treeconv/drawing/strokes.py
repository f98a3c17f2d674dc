"""Exact coordinates for the outputs that are not bound to a grid."""

from treeconv.drawing.layout import Curve, Line

_CLEARANCE = 0.45  # rows between the middle of a text and a line that ends at it
_ASIDE = 6


def exact_points(line: Line, top: int) -> list[tuple[float, float]]:
    """Return a line's corners, with rows counted from `top`, and its ends at the texts."""
    points = [(x, float(row)) for x, row in line.points]
    if line.arrow:
        inwards = 1 if points[-1][1] < 0 else -1
        ends = (-1,) if len(points) == 2 else (0, -1)
        for end in ends:
            points[end] = points[end][0], points[end][1] + inwards * _CLEARANCE
        if len(points) == 2:
            points[0] = points[0][0], points[0][1] - inwards * _CLEARANCE
    else:
        (x, row), _, _, (child_x, child_row) = points
        bar = row + 1
        points = [
            (x, row + _CLEARANCE),
            (x, bar),
            (child_x, bar),
            (child_x, child_row - _CLEARANCE),
        ]
    distinct = [point for i, point in enumerate(points) if not i or point != points[i - 1]]
    return [(x, row - top) for x, row in distinct]


def curve_points(curve: Curve, top: int) -> list[tuple[float, float]]:
    """Return the four points of a Bézier curve that reaches its end from below, and then its
    middle.
    """
    (x0, y0), (x3, y3) = ((x, row - top + _CLEARANCE) for x, row in (curve.start, curve.end))
    aside = _ASIDE if x3 < x0 else -_ASIDE  # of the branches at its ends
    if y3 < y0:
        y0 -= 2 * _CLEARANCE
        y1, y2 = y0 - 0.6, min(y0 - 0.3, y3 + 2)
    else:
        y1 = y2 = y3 + min(0.5 + abs(x3 - x0) / 200, 1.1)
    x0, x1, x2, x3 = x0 - aside, x0 - 4 * aside, x3 + 4 * aside, x3 + aside
    middle = (x0 + 3 * (x1 + x2) + x3) / 8, (y0 + 3 * (y1 + y2) + y3) / 8
    return [(x0, y0), (x1, y1), (x2, y2), (x3, y3), middle]
