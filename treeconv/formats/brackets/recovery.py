"""Read a tree whose brackets do not simply balance, or give up that tree and no other."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from treeconv.errors import SentenceError
from treeconv.formats.brackets.dialects.parentheses import likeliest_reading, readings
from treeconv.formats.brackets.layout import Layout
from treeconv.formats.brackets.lines import depth_after, opening
from treeconv.trees.phrases import Tree

if TYPE_CHECKING:
    from treeconv.formats.brackets.blocks import BlockReader

_ID = re.compile(rb"\(ID(?:-LOCAL)?\s+([^\s()]+)\s*\)")
_WRAPPER = re.compile(rb"\((?:ROOT|TOP|VROOT|S1)(?=[\s(])|\( \((?=[^\s(])")
_MOST_BRACKETS = 100_000


class Recovery:
    """Reads or gives up one doubtful tree, which has the first `end` of `lines`.

    `is_unindented` says that they were a well-formed tree with inner lines at its own margin.
    """

    def __init__(self, reader: "BlockReader", line: int, above: bytes | None) -> None:
        self._reader, self._line = reader, line
        self._layout = Layout(reader.following_line, above, reader.numbered)
        self.lines = self._layout.lines
        self.end = 0
        self.is_unindented = False

    @property
    def open_brackets(self) -> int:
        """The depth behind those lines if the tree goes on; negative if it has closed too many."""
        return self._layout.open_brackets

    def results(self, recent: Iterable[tuple[bool, bytes]]) -> list[Tree | SentenceError]:
        layout = self._layout
        likeliest_end = partial(layout.likeliest_end, recent)
        for find in (layout.evident_end, layout.unindented_end, likeliest_end):
            self.end = find()
            if self.end and isinstance(found := self._read(self._text(), self._line), list):
                return self._accepted(found)
            if self.open_brackets:  # it is beyond the limits
                break
        results: list[Tree | SentenceError] = []
        line = self._line
        for part in self._parts(self._text()):
            found = self._read(part, line)
            results += [self._given_up(found, part)] if isinstance(found, SentenceError) else found
            line += part.count(b"\n")
            column = 0 if b"\n" in part else self._reader.column
            self._reader.column = column + len(part.rpartition(b"\n")[2])
        self._reader.column = 0
        return results

    def _text(self) -> bytes:
        return b"".join(line.text + b"\n" for line in self.lines[: self.end])

    def _accepted(self, trees: list[Tree]) -> list[Tree | SentenceError]:
        first, *rest = self.lines[: self.end]
        self.is_unindented = len(trees) == 1 and any(
            0 <= line.start <= first.indent for line in rest
        )
        return [*trees]

    def _read(self, text: bytes, line: int) -> list[Tree] | SentenceError:
        """Return the trees under the first reading of the parentheses that works, or else the
        error.
        """
        failure = None
        for reading in readings(text):
            if self._imbalance(reading, line) is None:
                try:
                    return self._reader.attempt(reading, line)
                except SentenceError as error:
                    failure = failure or error
        failure = failure or self._imbalance(likeliest_reading(text), line)
        assert failure is not None
        return failure

    def _imbalance(self, text: bytes, line: int) -> SentenceError | None:
        depth = 0
        for number, line_text in enumerate(text.split(b"\n"), line):
            indent, start, _ = opening(line_text)
            if not depth and start < 0 and line_text[indent : indent + 1] not in b")":
                cause = "text outside any tree; is an opening bracket missing?"
                return SentenceError(cause, line=number)
            if (depth := depth_after(line_text, depth, self._reader.numbered)) < 0:
                return SentenceError("a closing bracket too many", line=number)
        if depth and text.count(b"(") > _MOST_BRACKETS:
            cause = "more than 50,000 words or 100,000 phrases, or a closing bracket is missing"
            return SentenceError(cause, line=line)
        cause = "the tree that begins here lacks a closing bracket"
        return SentenceError(cause, line=line) if depth else None

    def _parts(self, text: bytes) -> list[bytes]:
        """Split the trees that share lines with a broken one, as far as they can be told apart."""
        wrappers = [*_WRAPPER.finditer(likeliest_reading(text))]
        if wrappers and wrappers[0].start() == self.lines[0].start:
            cuts = [found.start() for found in wrappers[1:] if found[0] == wrappers[0][0]]
            parts = [text[a:b] for a, b in pairwise([0, *cuts, len(text)])]
            # A stray bracket can look like one more wrapper, but leaves no whole tree above it.
            if len(parts) > 2 or (len(parts) == 2 and wrappers[0][0] != b"( ("):
                return parts
        cuts = [*self._closings(text)]
        return [text[a:b] for a, b in pairwise([0, *cuts, len(text)])]

    def _closings(self, text: bytes) -> Iterator[int]:
        """Yield where one tree closes and the next opens, unless too many brackets are closed."""
        masked, depth, places = likeliest_reading(text), 0, []
        for found in re.finditer(rb"\(|\)( *(?=\())?", masked) if self.lines[0].start >= 0 else ():
            depth += 1 if found[0] == b"(" else -1
            if depth < 0:
                return
            if not depth and found[1] is not None:
                places.append(found.end())
        yield from places

    def _given_up(self, error: SentenceError, text: bytes) -> SentenceError:
        indent, start, _ = opening(text.partition(b"\n")[0])
        id = _ID.search(text)
        name = id[1] if id else text[indent : max(start, 0)].strip()
        return self._reader.give_up(error.cause, error.line or self._line, name.decode() or None)
