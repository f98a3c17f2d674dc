"""Exact coordinates for the outputs that are not bound to a grid."""

from treeconv.drawing.layout import Line

_CLEARANCE = 0.45  # rows between the middle of a text and a line that ends at it


def exact_points(line: Line, top: int) -> list[tuple[float, float]]:
    """A line's corners, with rows counted from `top`, and its ends at the texts."""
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
