"""Render figures as TikZ pictures, in which everything has its fixed place."""

from treeconv.drawing.latex_document import LatexDocument
from treeconv.drawing.layout import Figure, Metrics, cells
from treeconv.drawing.strokes import curve_points, exact_points

_ROW = 13  # points
# role: font size in points, and TikZ options
_LOOKS = {
    "word": (10, ""),
    "empty": (9, r"font=\small\itshape, gray"),
    "tag": (8, r"font=\footnotesize"),
    "phrase": (10, r"font=\bfseries"),
    "function": (7, r"font=\scriptsize, fill=white"),
    "arc": (7, r"font=\scriptsize, fill=white"),
    "note": (7, r"font=\scriptsize"),
}


def _width(text: str, role: str) -> float:
    ems = sum(0.8 if c.isupper() or c in "mw#" else 0.56 * cells(c) for c in text)
    return ems * _LOOKS[role][0] * (1.1 if role == "phrase" else 1)


METRICS = Metrics(_width, gap=8, step=4, grid=False)


def render(figure: Figure, document: LatexDocument) -> str:
    top = figure.rows().start
    parts = [
        rf"\begin{{tikzpicture}}[x=1pt, y=-{_ROW}pt, >=stealth,",
        r"  every node/.style={inner sep=1pt, text height=1.5ex, text depth=.3ex}]",
    ]
    for line in figure.lines:
        path = " -- ".join(f"({x:.1f},{row:.2f})" for x, row in exact_points(line, top))
        parts.append(rf"\draw{'[->]' * line.arrow} {path};")
    for curve in figure.curves:
        a, b, c, d, middle = (f"({x:.1f},{row:.2f})" for x, row in curve_points(curve, top))
        parts.append(rf"\draw[->, dashed] {a} .. controls {b} and {c} .. {d};")
        if text := document.text(curve.text):
            parts.append(rf"\node[{_LOOKS['arc'][1]}] at {middle} {{{text}}};")
    for label in figure.labels:
        place, text = f"({label.x:.1f},{label.row - top})", document.text(label.text)
        parts.append(rf"\node[{_LOOKS[label.role][1]}] at {place} {{{text}}};")
    return "\n".join([*parts, r"\end{tikzpicture}"])
