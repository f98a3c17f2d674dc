"""Place a sentence's words, phrases and arcs, for any kind of output.

Phrases stand above the words, in the manner of TIGERSearch: a bar over each phrase's children, so
that crossing branches need nothing special. Arcs go above the words, or below them if there are
phrases too. Links curve from node to node, or on a grid pass beneath the words. Vertical positions
are rows, counted downwards.
"""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from treeconv.drawing.doubts import doubt_mark, marked_labels
from treeconv.drawing.links import NodeLink, in_words, node_links
from treeconv.notes import printable
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree


class Metrics(NamedTuple):
    """The measures of one kind of output."""

    width: Callable[[str, str], float]  # of a text in a role
    gap: float  # between neighbouring texts
    step: float  # between lines that end at the same word
    grid: bool  # whether positions must be whole numbers


class Label(NamedTuple):
    """A text at its position in a figure."""

    x: float  # of its middle
    row: int
    text: str
    role: str  # "word", "empty", "tag", "phrase", "function", "arc" or "note"


class Line(NamedTuple):
    points: list[tuple[float, int]]  # joined by horizontal and vertical strokes
    arrow: bool = False  # at the last point


class Curve(NamedTuple):
    """Dashed, from one text to another, where it has an arrow."""

    start: tuple[float, int]
    end: tuple[float, int]
    text: str


@dataclass
class Figure:
    """A drawing as texts, lines and curves, which any renderer can write."""

    width: float = 0
    labels: list[Label] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)

    def rows(self) -> range:
        used = [label.row for label in self.labels]
        used += [row for line in self.lines for _, row in line.points]
        used += [max(curve.start[1], curve.end[1]) + 1 for curve in self.curves]
        return range(min(used, default=0), max(used, default=0) + 1)


def cells(text: str) -> int:
    """Return how many terminal cells a text takes."""
    return sum(
        0
        if unicodedata.category(c) in ("Mn", "Me", "Cf")
        else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in text
    )


def visible(text: str) -> str:
    return "".join(" " if c.isspace() or c in "\ufffe\uffff" else c for c in printable(text))


def _phrase_label(node: Node) -> str:
    return node.category + node.index + (doubt_mark(node) if node.kind == "phrase" else "")


class _Arc(NamedTuple):
    head: int  # columns; an arc from the root has the dependent's
    dependent: int
    label: str


class _Layout:
    """Places one sentence's words, arcs, phrases and links in a Figure."""

    def __init__(self, tree: Tree | None, arcs: DependencyTree | None, metrics: Metrics) -> None:
        self.metrics, self.figure = metrics, Figure()
        self.tree = tree
        if tree is not None:
            leaves = tree.leaves
            self.columns = [
                (leaf.word, _phrase_label(leaf), "word" if leaf.kind == "word" else "empty")
                for leaf in leaves
            ]
            overt = [i for i, leaf in enumerate(leaves) if leaf.kind == "word"]
        else:
            assert arcs is not None
            self.columns = [(*pair, "word") for pair in zip(arcs.words, arcs.tags, strict=True)]
            overt = list(range(len(arcs)))
        self.arcs = [] if arcs is None else [
            _Arc(overt[head - 1] if head else column, column, label)
            for column, head, label in zip(overt, arcs.heads, marked_labels(arcs), strict=True)
            if head is not None and head <= len(overt)
        ]  # fmt: skip
        self.x = self._place_columns()

    def width(self, text: str, role: str) -> float:
        return self.metrics.width(visible(text), role)

    def snap(self, x: float) -> float:
        return int(x) if self.metrics.grid else x

    def label(self, x: float, row: int, text: str, role: str) -> None:
        if text:
            self.figure.labels.append(Label(x, row, visible(text), role))
            self.figure.width = max(self.figure.width, x + self.width(text, role) / 2 + 1)

    def _place_columns(self) -> list[float]:
        """Return the horizontal position of each word, with room for all labels."""
        widths = [max(self.width(w, role), self.width(t, "tag")) for w, t, role in self.columns]
        for node in self.tree.nodes if self.tree is not None else ():
            column = node.positions[0] if node.positions else None
            if column is not None and len(node.positions) == 1:
                label_width = self.width(_phrase_label(node), "phrase") * (node.kind == "phrase")
                widths[column] = max(widths[column], label_width)
            if column is not None:
                widths[column] = max(widths[column], self.width(node.function, "function"))
        ending: dict[int, list[_Arc]] = {}
        for arc in self.arcs:
            ending.setdefault(max(arc.head, arc.dependent), []).append(arc)
            if arc.head == arc.dependent:
                widths[arc.head] = max(widths[arc.head], 2 * self.metrics.step)
        x: list[float] = []
        edge = 0.0
        for column, width in enumerate(widths):
            place = edge + max(width, 2 * self.metrics.step + 1 if self.arcs else 0) / 2
            for arc in ending.get(column, []):
                label_width = self.width(arc.label, "arc")
                if arc.head == arc.dependent:
                    place = max(place, label_width / 2)
                else:
                    start = x[min(arc.head, arc.dependent)]
                    place = max(
                        place, start + label_width + self.metrics.gap + self.metrics.step + 1
                    )
            x.append(self.snap(place))
            edge = x[-1] + width / 2 + self.metrics.gap + 0.5 * self.metrics.grid
        return x

    def draw_words(self) -> None:
        word_row, tag_row = (0, 1) if self.tree is None else (1, 0)
        for x, (word, tag, role) in zip(self.x, self.columns, strict=True):
            self.label(x, word_row, word, role)
            self.label(x, tag_row, tag, "tag")

    def draw_arcs(self) -> None:
        """Draw each arc beyond the shorter ones that it overlaps."""
        base, sign = (-1, -1) if self.tree is None else (2, 1)
        heights = [0] * len(self.columns)  # over the gap behind each column
        for arc in sorted(self.arcs, key=lambda a: abs(a.head - a.dependent) or len(self.columns)):
            end = self.x[arc.dependent]
            if arc.head == arc.dependent:
                row = base + sign * (max(heights) + 2)
                self.figure.lines.append(Line([(end, row - sign), (end, base)], True))
                self.label(end, row, arc.label, "arc")
                continue
            low, high = sorted((arc.head, arc.dependent))
            height = max(heights[low:high]) + 1
            heights[low:high] = [height] * (high - low)
            start = self.x[arc.head] + self.metrics.step * (1 if low == arc.head else -1)
            row = base + sign * height
            points = [(start, base), (start, row), (end, row), (end, base)]
            self.figure.lines.append(Line(points, True))
            self.label(self.snap((start + end + self.metrics.grid) / 2), row, arc.label, "arc")

    def draw_phrases(self, tree: Tree) -> dict[Node, tuple[float, int]]:
        """Draw the phrases, and return where each node is.

        Each level has a row of categories, one of bars, and one of functions if there are any.
        """
        nodes = tree.nodes
        if not tree.root.category and len(tree.root.children) < 2:
            nodes.pop()
        pitch = 3 if any(node.function for node in nodes) else 2
        places = {leaf: (x, 0) for leaf, x in zip(tree.leaves, self.x, strict=True)}
        taken: dict[int, list[tuple[float, float]]] = {}
        for node in (node for node in nodes if node not in places and node.children):
            children = node.children
            xs = [places[child][0] for child in children]
            text = _phrase_label(node) or "\N{BULLET}"
            half = (self.width(text, "phrase") + self.metrics.gap) / 2
            stems = [self.x[i] for i in range(node.positions[0], node.positions[-1] + 1)]
            leaf_xs = {self.x[i] for i in node.positions}
            x = self._clear_spot(xs, [stem for stem in stems if stem not in leaf_xs], half)
            row = min(places[child][1] for child in children) - pitch
            low, high = min(*xs, x - half), max(*xs, x + half)
            while any(a < high and low < b for a, b in taken.get(row, [])):
                row -= pitch
            taken.setdefault(row, []).append((low, high))
            places[node] = x, row
            self.label(x, row, text, "phrase")
            for child, child_x in zip(children, xs, strict=True):
                points = [(x, row), (x, row + 1), (child_x, row + 1), places[child]]
                self.figure.lines.append(Line(points))
                self.label(child_x, row + 2, child.function, "function")
        return places

    def draw_links(self, tree: Tree, places: dict[Node, tuple[float, int]]) -> None:
        """Draw the links.

        Those that do not fit, and secondary edges on a grid, are listed as text.
        """
        listed: list[NodeLink] = []
        taken: dict[int, list[tuple[float, float]]] = {}
        for link in node_links(tree):
            fits = link.start in places and link.end in places
            fits &= not (self.metrics.grid and self.arcs)
            if not fits or (self.metrics.grid and link.function is not None):
                listed.append(link)
            if fits and self.metrics.grid:
                text = _phrase_label(link.end) if link.function is None else link.function
                self._pass_beneath(places[link.start][0], places[link.end][0], text, taken)
            elif fits:
                start, end = places[link.start], places[link.end]
                if start[1] == 0 and end[1] == 0:  # two leaves, whose words are a row further down
                    start, end = (start[0], 1), (end[0], 1)
                self.figure.curves.append(Curve(start, end, visible(link.function or "")))
        leaves = tree.leaves
        for row, link in enumerate(listed, self.figure.rows().stop + 1):
            text = in_words(link, leaves)
            self.label(self.snap(self.width(text, "note") / 2), row, text, "note")

    def _pass_beneath(
        self, start: float, end: float, text: str, taken: dict[int, list[tuple[float, float]]]
    ) -> None:
        start += -1 if end < start - 1 else 1  # beside a link that ends there
        end += 2 * (start == end)
        low, high = sorted((start, end))
        row = 3
        while any(a <= high and low <= b for a, b in taken.get(row, [])):
            row += 1
        taken.setdefault(row, []).append((low, high))
        self.figure.lines.append(Line([(start, 2), (start, row), (end, row), (end, 2)], True))
        if self.width(text, "arc") < high - low - 1:
            self.label(self.snap((low + high + 1) / 2), row, text, "arc")

    def _clear_spot(self, xs: list[float], foreign: list[float], half: float) -> float:
        """Return a label's position: over the middle of the children, unless another branch passes
        there.
        """
        middle = self.snap((min(xs) + max(xs)) / 2)
        if len(xs) % 2 and abs(sorted(xs)[len(xs) // 2] - middle) <= 2 * self.metrics.gap:
            middle = sorted(xs)[len(xs) // 2]
        ordered = sorted(xs)
        between = [self.snap((a + b) / 2) for a, b in pairwise(ordered)]
        for spot in sorted([middle, *xs, *between], key=lambda spot: abs(spot - middle)):
            if all(abs(spot - stem) >= half for stem in foreign):
                return max(spot, self.snap(half - self.metrics.gap / 2))
        return middle


def lay_out(tree: Tree | None, arcs: DependencyTree | None, metrics: Metrics) -> Figure:
    layout = _Layout(tree, arcs, metrics)
    layout.draw_words()
    layout.draw_arcs()
    if tree is not None:
        layout.draw_links(tree, layout.draw_phrases(tree))
    return layout.figure
