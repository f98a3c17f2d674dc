"""Tell where a tree ends when its brackets cannot be trusted, by how the file is laid out.

Each line gets the odds that it begins a tree, by naive Bayes from the sound trees around it. The
lines are then cut into trees so that the odds are highest, at a price for each broken tree. So a
piece of a broken tree does not pass for a tree, and neither do two trees whose faults cancel out.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from math import inf, log
from typing import NamedTuple

from treeconv.formats.brackets.dialects.parentheses import likeliest_reading
from treeconv.formats.brackets.lines import COMMENT, depth_after, opening

_WRAPPERS = (b"ROOT", b"TOP", b"VROOT", b"S1")
_UNLABELLED = re.compile(rb"\( ?(?:\((?=[^\s(])|$)")
_TOP = re.compile(rb"\( ?\(([^\s()]+)")
_CLAUSE = re.compile(rb"S|IP|FRAG|META")
_NUMBER, _TEXT, _CLOSING = b"(number)", b"(text)", b"(closing)"  # as openers; no label is so

# Before any tree is seen: the chance of each value in a tree's first line, and in its other lines.
_APART = {True: (0.5, 0.001), False: (0.5, 0.999)}
_BELOW_CLOSED = {True: (0.99, 0.55), False: (0.01, 0.45)}
_INDENT = {-1: (0.1, 0.002), 0: (0.8, 0.05), 1: (0.1, 0.948)}  # against the last first line
_IS_WHOLE = {True: (0.5, 0.35), False: (0.5, 0.65)}
_PRIOR_WEIGHT = 1.5  # in lines
_ENOUGH_TREES = 4  # in trees
# Prices, as logarithms of odds.
_BROKEN = 8
_FURTHER_FAULT = 4
_LOST_FIRST_BRACKET = 1
_WRAPPER_CLOSED_EARLY = 2.5
_ONE_TO_A_LINE = 9  # against a first tree of several lines
_PRUNING_THRESHOLD = 8

_FIRST_WINDOW = 60  # lines
_LARGE_WINDOW = 500
_MOST_CANDIDATES = 150  # that one broken tree may span
_MOST_AT_MARGIN = 500  # lines of one tree; weighing more of them would take too long
_DEEPEST, _MOST_NODES = 100_010, 150_010  # just beyond the limits of a sentence


def _opener_priors(opener: bytes) -> tuple[float, float]:
    if opener in _WRAPPERS or opener == _NUMBER:
        return 0.2, 0.00002
    if opener in (_TEXT, _CLOSING):
        return 0.0001, 0.01
    if opener.startswith(b"(") or not opener:
        return (0.2, 0.0002) if opener == b"( (" else (0.02, 0.02)
    return (0.15, 0.04) if _CLAUSE.match(opener) else (0.015, 0.06)


class Line:
    """One line of a bracket file, with the features that tell whether it begins a tree.

    `is_apart` says that a blank line or a comment stands above it.
    """

    def __init__(self, text: bytes, above: "Line | None") -> None:
        self.text = text
        self.indent, self.start, label = opening(text)
        self.is_filler = self.indent == len(text) or (
            bool(COMMENT.match(text, self.indent)) and text.count(b")") <= text.count(b"(")
        )
        self.is_apart: bool = above is not None and above.is_filler
        self.is_below_closed: bool = above is None or (
            above.is_below_closed if above.is_filler else above.text.rstrip().endswith(b")")
        )
        self.opener: bytes
        is_text = above is not None and not above.is_filler and above.opener == _TEXT
        self.text_above: Line | None = above if is_text else None
        if label is None:
            self.opener = _CLOSING if text.startswith(b")", self.indent) else _TEXT
        elif self.start > self.indent:
            self.opener = _NUMBER
        else:  # an unlabelled wrapper goes by its spelling, which a stray bracket seldom repeats
            unlabelled = None if label else _UNLABELLED.match(text, self.start)
            self.opener = unlabelled[0].rstrip() if unlabelled else label

    @cached_property
    def masked(self) -> bytes:
        return likeliest_reading(self.text)

    @cached_property
    def change(self) -> int:
        """How much deeper the line ends than it begins."""
        return self.masked.count(b"(") - self.masked.count(b")")

    @property
    def is_wrapper(self) -> bool:
        return self.opener in _WRAPPERS or self.opener.startswith(b"(")

    @property
    def opens_wrapper(self) -> bool:
        """Whether it is a wrapper's line, and not one of text or of closing brackets."""
        return self.is_wrapper and self.start >= 0

    @property
    def is_whole(self) -> bool:
        return self.text.count(b"(") == self.text.count(b")")

    def with_first_bracket(self) -> Iterable[tuple[bytes, int]]:
        """Yield the openers and indentations that the line may have had, if it lost its first
        bracket.
        """
        if self.opener == _TEXT:
            yield re.split(rb"[\s()]", self.text[self.indent :], maxsplit=1)[0], self.indent
        elif self.start == self.indent:
            yield b"((", self.indent
            if self.text[self.indent - 1 : self.indent] == b" ":
                yield b"( (", self.indent - 1


def _side(indent: int, margin: int) -> int:
    return (indent > margin) - (indent < margin)


class _LayoutModel:
    """A naive Bayes model of which lines begin a tree, trained on the well-formed `trees`.

    `phrases` may be pieces of trees, so their first lines do not count.
    """

    def __init__(self, trees: list[list[Line]], phrases: Iterable[list[Line]] = ()) -> None:
        self._counts: Counter[tuple[bool, str, object]] = Counter()
        self._lines = {True: 0, False: 0}
        self._odds: dict[tuple[str, object], float] = {}
        margin = None
        for number, tree in enumerate([*trees, *phrases]):
            is_phrase = number >= len(trees)
            margin = tree[0].indent if is_phrase else margin
            for line in (line for line in tree[is_phrase:] if not line.is_filler):
                is_first = line is tree[0]
                values: dict[str, object] = {"opener": line.opener}
                if len(tree) > 1 or line.is_whole:
                    values["whole"] = line.is_whole
                if is_first and (top := _TOP.match(line.text, max(line.start, 0))):
                    values["top"] = top[1]
                if margin is not None:
                    values["indent"] = _side(line.indent, margin)
                if number or not is_first:
                    values |= {"apart": line.is_apart, "below": line.is_below_closed}
                self._counts.update((is_first, name, value) for name, value in values.items())
                self._counts.update((is_first, name, None) for name in values)
                self._lines[is_first] += 1
                margin = tree[0].indent

    def chances(self, name: str, value: object, priors: tuple[float, float]) -> list[float]:
        """Return the log probability of a value in a tree's first line, and in its other lines."""
        return [
            log(self._counts[is_first, name, value] + _PRIOR_WEIGHT * prior)
            - log(self._counts[is_first, name, None] + _PRIOR_WEIGHT)
            for is_first, prior in zip((True, False), priors, strict=True)
        ]

    def odds(self, name: str, value: object, priors: tuple[float, float]) -> float:
        if (name, value) not in self._odds:
            first, other = self.chances(name, value, priors)
            self._odds[name, value] = first - other
        return self._odds[name, value]

    def of_opener(self, opener: bytes) -> float:
        is_usual_wrapper = opener in (b"( (", _NUMBER, *_WRAPPERS) and (
            self._counts[True, "opener", opener] > self._counts[False, "opener", opener]
        )
        return self.odds("opener", opener, _opener_priors(opener)) + _BROKEN * is_usual_wrapper

    def of_lost_opener(self, lost: bytes, seen: bytes) -> float:
        """Return the log odds that a line has lost its opener `lost`, and begins with `seen`
        instead.

        `seen` is the top phrase beneath a lost wrapper. Bare text is equally odd in any line.
        """
        chance = self.chances("opener", lost, _opener_priors(lost))[0]
        if seen == _TEXT:
            return chance + _LOST_FIRST_BRACKET
        priors = _opener_priors(seen)
        as_top, as_inner = self.chances("top", seen, priors), self.chances("opener", seen, priors)
        return chance + as_top[0] - as_inner[1]

    def of_place(self, line: Line) -> float:
        return (
            log((self._lines[True] + 1) / (self._lines[False] + 1))
            + _ONE_TO_A_LINE * (self._lines[True] >= _ENOUGH_TREES and not self._lines[False])
            + self.odds("apart", line.is_apart, _APART[line.is_apart])
            + max(self.odds("below", line.is_below_closed, _BELOW_CLOSED[line.is_below_closed]), -1)
        )


class _Beginning(NamedTuple):
    odds: float
    indent: int


class _Segment(NamedTuple):
    """The last tree of one segmentation of some lines, with the score of the whole segmentation."""

    score: float
    start: int
    end: int
    margin: int
    is_sound: bool
    previous: "_Segment | None"


def _beginnings(
    lines: list[Line], layout_model: _LayoutModel
) -> dict[int, tuple[_Beginning, _Beginning]]:
    """Score the lines that could begin a tree: as they are, and as if they had lost a bracket."""
    found = {}
    for number, line in enumerate(lines):
        if not line.is_filler:
            place = layout_model.of_place(line)
            whole = layout_model.odds("whole", line.is_whole, _IS_WHOLE[line.is_whole])
            as_written = _Beginning(
                place + max(whole, -1) + layout_model.of_opener(line.opener), line.indent
            )
            repaired = (
                _Beginning(place + layout_model.of_lost_opener(opener, line.opener), indent)
                for opener, indent in line.with_first_bracket()
            )
            lost = max(repaired, default=as_written)
            if not number and line.text_above is not None:  # that is the tree's real beginning
                lost = _Beginning(0, line.text_above.indent)
            if line.indent <= lines[0].indent or max(as_written, lost).odds > -_PRUNING_THRESHOLD:
                found[number] = as_written, lost
    return found


def _best_segmentation(
    lines: list[Line], is_all: bool, layout_model: _LayoutModel, first_margin: int
) -> list[_Segment]:
    """Return the best segmentation of lines into trees, by dynamic programming.

    The lines follow a tree at `first_margin`. The last tree may go on, unless `is_all`.
    """
    chances = {
        side: layout_model.chances("indent", side, priors) for side, priors in _INDENT.items()
    }
    beginnings = _beginnings(lines, layout_model)
    best: dict[int, _Segment] = {}  # by the line behind it
    for start, ways in beginnings.items():
        if (previous := best.get(start)) is None and start:
            continue
        scores = [
            previous.score + way.odds + chances[_side(way.indent, previous.margin)][0]
            if previous
            else min(way.odds + chances[_side(way.indent, first_margin)][0], 0)
            for way in ways
        ]
        depth = passed = 0
        lowest = inf  # of the depths between the tree's lines
        for end in range(start + 1, len(lines) + 1):
            if not (line := lines[end - 1]).is_filler:
                if end - 1 > start:
                    lowest = min(lowest, depth)
                    scores[0] += chances[_side(line.indent, ways[0].indent)][1]
                    scores[1] += chances[_side(line.indent, ways[1].indent)][1]
                depth += line.change
            if end in beginnings or end == len(lines):
                is_sound = depth == 0 < lowest
                goes_on = end == len(lines) and not is_all and min(lowest, depth) > 0
                price: float = _BROKEN + _FURTHER_FAULT * max(-depth - 1, depth == 0, 0)
                price += _WRAPPER_CLOSED_EARLY * (lowest == 0 and lines[start].is_wrapper)
                way = depth < 0 and scores[1] > scores[0]
                score = scores[way] - (0 if is_sound or goes_on else price)
                if end not in best or score > best[end].score:
                    best[end] = _Segment(score, start, end, ways[way].indent, is_sound, previous)
                passed += 1
                if start and (passed > _MOST_CANDIDATES or lowest < -1):
                    break
    trees = [best[len(lines)]]
    while trees[-1].previous:
        trees.append(trees[-1].previous)
    return trees[::-1]


class Layout:
    """The lines from a doubtful tree on, fetched as they are needed.

    `above` is the blank line, comment or text directly above them, if any.
    """

    def __init__(
        self, fetch: Callable[[], bytes | None], above: bytes | None, tab_ends: bool
    ) -> None:
        self._fetch, self._tab_ends = fetch, tab_ends
        self.open_brackets = 0  # behind the lines of a tree that was not followed to its end
        self.lines = [Line(fetch() or b"", Line(above or b"", None) if above is not None else None)]
        self.lines[0].is_filler = False

    def _has(self, count: int) -> bool:
        while len(self.lines) < count and (text := self._fetch()) is not None:
            self.lines.append(Line(text, self.lines[-1]))
        return len(self.lines) >= count

    def evident_end(self) -> int:
        """Return the number of lines of a tree that only its raw parentheses put in doubt, or else
        0.
        """
        first, depth, end = self.lines[0], 0, 0
        while self._has(end + 1):
            line = self.lines[end]
            is_inner = line.indent > first.indent and not (
                line.is_filler or line.is_wrapper or line.opener == _NUMBER
            )
            if end and not (depth or is_inner):
                break
            if end and not (depth and is_inner):
                return 0
            if (depth := depth_after(line.masked, depth, self._tab_ends)) < 0:
                return 0
            end += 1
        has_masks = any(line.masked != line.text for line in self.lines[:end])
        return end if has_masks and not depth and first.text_above is None else 0

    def unindented_end(self) -> int:
        """Return the number of lines of a long tree in a wrapper, without indentation; else 0."""
        first = self.lines[0]
        self._has(_FIRST_WINDOW // 2)
        is_unindented = first.opens_wrapper and not any(
            line.indent != first.indent or line.opens_wrapper or line.is_filler
            for line in self.lines[1 : _FIRST_WINDOW // 2]
        )
        end = self._counted_end() if is_unindented else 0
        return end if end >= _FIRST_WINDOW // 2 else 0

    def likeliest_end(self, recent: Iterable[tuple[bool, bytes]]) -> int:
        """Return the number of lines of the first tree, by the likeliest segmentation.

        `recent` has the last well-formed blocks, and for each whether a blank line stood above it.
        """
        known = [tree for block in recent for tree in _trees_of(*block, self._tab_ends)]
        margin = (known[-1][0] if known else self.lines[0]).indent
        if self.lines[0].start >= 0 and self.lines[0].text_above is None and not known:
            known = [self.lines[:1]]  # it shows at least how a tree may open
        size = _FIRST_WINDOW
        while True:
            is_all = not self._has(size + 1)
            lines = self.lines[:size]
            trees = _best_segmentation(
                lines, is_all, _LayoutModel(known, _phrases_in(lines, known)), margin
            )
            ahead = [lines[tree.start : tree.end] for tree in trees if tree.is_sound]
            trees = _best_segmentation(lines, is_all, _LayoutModel(known + ahead), margin)
            end = trees[0].end
            if is_all or (2 * end <= size and (len(trees) > 3 or size > _LARGE_WINDOW)):
                break
            if sum(line.indent <= lines[0].indent for line in lines[:end]) > _MOST_AT_MARGIN:
                return self._counted_end()
            size *= 3
        while end > 1 and _is_comment(self.lines[end - 1]):  # it is the next tree's
            end -= 1
        return end

    def _counted_end(self) -> int:
        """Return the number of lines of a tree without indentation, by its brackets alone.

        If the tree is beyond the limits, this stops early, and sets `open_brackets`.
        """
        depth, end, brackets = self.lines[0].change, 1, 0
        while depth and abs(depth) <= _DEEPEST and brackets <= _MOST_NODES and self._has(end + 1):
            line = self.lines[end]
            if line.opens_wrapper if depth > 0 else line.start >= 0:
                return end
            depth += 0 if line.is_whole else line.change
            end, brackets = end + 1, brackets + line.text.count(b"(")
        self.open_brackets = depth if self._has(end + 1) else 0
        return end


def _phrases_in(lines: list[Line], known: list[list[Line]]) -> Iterable[list[Line]]:
    """Return the largest runs of lines whose brackets balance, while few trees are `known`."""
    if len(known) >= _ENOUGH_TREES:
        return []
    found: list[tuple[int, int]] = []
    opened: dict[int, int] = {}  # the last line that began at each depth, if that is still open
    depth = 0
    for number, line in enumerate(lines):
        if not line.is_filler and line.change:
            if line.change > 0:
                opened[depth] = number
            depth += line.change
            opened = {level: start for level, start in opened.items() if level <= depth}
            if (start := opened.pop(depth, None)) is not None:
                found = [span for span in found if span[0] < start] + [(start, number + 1)]
    return [
        lines[start:end]
        for start, end in found
        if not any(line.is_wrapper or line.opener == _NUMBER for line in lines[start + 1 : end])
    ]


def _is_comment(line: Line) -> bool:
    return line.is_filler or not (line.indent or b"(" in line.text or b")" in line.text)


def _trees_of(is_apart: bool, block: bytes, tab_ends: bool) -> list[list[Line]]:
    trees: list[list[Line]] = []
    depth, line = 0, Line(b"", None) if is_apart else None
    for text in block.split(b"\n")[:-1]:
        line = Line(text, line)
        if not depth:
            trees.append([])
        trees[-1].append(line)
        depth = max(depth_after(text, depth, tab_ends), 0)
    return trees
