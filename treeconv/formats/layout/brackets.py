"""Keep the layout of a bracketed tree that has changed.

Both versions are read as literal text, and their nodes are aligned. A node that has stayed in its
place keeps the white space in front of it, even if a label above it has changed its length. Any
other node is placed as the old version places nodes of its kind.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from treeconv.formats.layout.restorer import TAB_WIDTH, LayoutRestorer, width
from treeconv.formats.layout.written_spacing import is_as_written
from treeconv.trees.alignment import Skeleton, aligned_nodes, common_subsequence

_T = TypeVar("_T")
_TOKEN = re.compile(rb"([ \t\n]*)([()]|(?:\\[()](?=[^ \t\n(])|[^ \t\n()])+)")
_ATOM = re.compile(rb"([^ \t\n()]+)")
_DEEPEST_COLUMN = 1000


@dataclass(eq=False, slots=True)
class _Node:
    """A pair of brackets. Tokens are given by their positions in the text's list of tokens."""

    opening: int
    parent: "_Node | None"
    previous: "_Node | None"  # its sister
    closing: int = -1
    atoms: list[int] = field(default_factory=list)  # its label, and its word if it is a leaf
    children: "list[_Node]" = field(default_factory=list)
    has_only_leaves: bool = True  # among its children
    column: int = 0
    shift: int = 0  # of the lines within it, against the old version

    @property
    def opening_context(self) -> tuple[bool, ...]:
        """What decides in most styles whether the node begins a line."""
        parent, previous = self.parent, self.previous
        is_beneath_wrapper = parent is not None and parent.parent is None and not parent.atoms
        follows_leaf = previous is not None and not previous.children
        is_among_leaves = parent is not None and parent.has_only_leaves
        is_leaf = not self.children
        return previous is None, is_beneath_wrapper, is_leaf, is_among_leaves, follows_leaf

    @property
    def closing_context(self) -> tuple[bool, ...]:
        """What decides in most styles whether white space precedes the closing bracket."""
        is_wrapper = self.parent is None and not self.atoms
        return not self.children, is_wrapper, bool(self.children and self.children[-1].children)


class _Text:
    """A tree's text as tokens with the white space before each, and as nodes in postorder.

    There are no nodes if the brackets are not balanced, as where a word is a bare parenthesis.
    """

    def __init__(self, text: bytes) -> None:
        pairs = _TOKEN.findall(text)
        self.gaps: list[bytes] = [gap for gap, _ in pairs]
        self.tokens: list[bytes] = [token for _, token in pairs]
        self.end = text[len(text.rstrip(b" \t\n")) :]
        self.nodes: list[_Node] = []

    def find_nodes(self) -> bool:
        """List the nodes, and return whether the brackets are balanced."""
        node: _Node | None = None
        column = 0
        for position, (gap, token) in enumerate(zip(self.gaps, self.tokens, strict=True)):
            column = _column_after(column, gap)
            if token == b"(":
                sisters: list[_Node] = node.children if node else []
                node = _Node(position, node, sisters[-1] if sisters else None, column=column)
                sisters.append(node)
            elif node is not None and token != b")":
                node.atoms.append(position)
            elif node is not None:
                node.closing = position
                node.has_only_leaves = not any(child.children for child in node.children)
                self.nodes.append(node)
                if (node := node.parent) is None:
                    return b")" not in self.tokens[position + 1 : position + 2]
            column = _column_after(column, token)
        return False

    def skeleton(self) -> Skeleton:
        numbers = {node: number for number, node in enumerate(self.nodes)}
        leaves = [node for node in self.nodes if not node.children]
        return Skeleton(
            [self.tokens[node.atoms[0]] if node.atoms else b"" for node in self.nodes],
            [numbers[node.parent] if node.parent else -1 for node in self.nodes],
            [numbers[leaf] for leaf in leaves],
            [tuple(self.tokens[atom] for atom in leaf.atoms[1:]) for leaf in leaves],
        )

    def joined(self, gaps: Iterable[bytes]) -> bytes:
        return b"".join(gap + token for gap, token in zip(gaps, self.tokens, strict=True))


def _column_after(column: int, text: bytes) -> int:
    if b"\n" in text:
        return width(text.rpartition(b"\n")[2])
    if b"\t" in text:
        return width(b" " * column + text)
    return column + (len(text) if text.isascii() else width(text))


def _most_common(items: Iterable[_T], default: _T) -> _T:
    return next((item for item, _ in Counter(items).most_common(1)), default)


class _Style:
    """Where a text breaks its lines, and how it indents them."""

    def __init__(self, text: _Text) -> None:
        self._before_opening: dict[tuple[bool, ...], list[bytes]] = {}
        self._before_closing: dict[tuple[bool, ...], list[bytes]] = {}
        steps: list[int | None] = []
        for node in text.nodes:
            self._note(self._before_closing, node.closing_context, text.gaps[node.closing])
            if node.parent is None:
                continue
            self._note(self._before_opening, node.opening_context, text.gaps[node.opening])
            if b"\n" in text.gaps[node.opening]:
                first = node.parent.children[0]
                is_aligned = first.column == node.column and b"\n" not in text.gaps[first.opening]
                if not (is_aligned and node.opening_context[1]):
                    steps.append(None if is_aligned else node.column - node.parent.column)
        # How much deeper a child is than its parent, or None if it stands below its first sister.
        self.step = _most_common(steps, None)
        self.uses_tabs = any(b"\n\t" in gap for gap in text.gaps)

    @staticmethod
    def _note(
        gaps: dict[tuple[bool, ...], list[bytes]], context: tuple[bool, ...], gap: bytes
    ) -> None:
        for size in range(1, len(context) + 1):
            gaps.setdefault(context[:size], []).append(b"\n" if b"\n" in gap else gap)

    @staticmethod
    def _usual(
        gaps: dict[tuple[bool, ...], list[bytes]], context: tuple[bool, ...], default: bytes
    ) -> bytes:
        """Return the usual white space in the most similar context. A line feed is a new line."""
        while context and context not in gaps:
            context = context[:-1]
        return _most_common(gaps.get(context, ()), default)

    def before_opening(self, node: _Node) -> bytes:
        return self._usual(self._before_opening, node.opening_context, b" ")

    def before_closing(self, node: _Node) -> bytes:
        return self._usual(self._before_closing, node.closing_context, b"")

    def new_line(self, column: int) -> bytes:
        column = max(min(column, _DEEPEST_COLUMN), 1)
        tabs, spaces = divmod(column, TAB_WIDTH) if self.uses_tabs else (0, column)
        return b"\n" + b"\t" * tabs + b" " * spaces


class _Spacer:
    """Chooses the white space before each token of a new text, from left to right."""

    def __init__(self, old: _Text, new: _Text, old_nodes: dict[_Node, _Node]) -> None:
        self.old, self.new, self.old_nodes, self.style = old, new, old_nodes, _Style(old)
        self.gaps = [*new.gaps]

    def spaced(self) -> bytes:
        owners = {
            token: node
            for node in self.new.nodes
            for token in (node.opening, node.closing, *node.atoms)
        }
        column = 0
        for position, token in enumerate(self.new.tokens):
            node = owners.get(position)
            if node is not None and not self.new.tokens[position - 1].endswith(b"\\"):
                if position == node.closing:
                    self.gaps[position] = self._before_closing(node)
                elif position != node.opening:
                    self.gaps[position] = self._before_atom(node, position)
                elif node.parent is not None:
                    self.gaps[position] = self._before_opening(node, node.parent)
            column = _column_after(column, self.gaps[position])
            if node is not None and position == node.opening:
                self._place(node, column)
            column = _column_after(column, token)
        return self.new.joined(self.gaps)

    def _has_stayed(self, node: _Node) -> bool:
        old = self.old_nodes.get(node)
        return (
            old is not None
            and (node.parent and self.old_nodes.get(node.parent)) is old.parent
            and (node.previous is None) == (old.previous is None)
        )

    def _place(self, node: _Node, column: int) -> None:
        node.column = column
        if old := self.old_nodes.get(node):
            has_stayed = node.parent is not None and self._has_stayed(node)
            node.shift = node.parent.shift if node.parent and has_stayed else column - old.column

    def _shifted(self, gap: bytes, shift: int) -> bytes:
        if not shift or b"\n" not in gap:
            return gap
        return gap.rpartition(b"\n")[0] + self.style.new_line(_column_after(0, gap) + shift)

    def _before_opening(self, node: _Node, parent: _Node) -> bytes:
        old, old_parent = self.old_nodes.get(node), self.old_nodes.get(parent)
        if old and self._has_stayed(node):
            gap = self.old.gaps[old.opening]
            if b"\n" in gap or node.opening_context == old.opening_context:
                return self._shifted(gap, parent.shift)
        old_sisters = old_parent.children if old_parent else []
        for sister in old_sisters:
            if sister.opening_context == node.opening_context:
                return self._shifted(self.old.gaps[sister.opening], parent.shift)
        later_gaps = [self.old.gaps[sister.opening] for sister in old_sisters[1:]]
        has_own_line = node.previous and later_gaps and all(b"\n" in gap for gap in later_gaps)
        if not has_own_line and (gap := self.style.before_opening(node)) != b"\n":
            return gap
        for sister in old_sisters:
            if b"\n" in self.old.gaps[sister.opening]:
                return self.style.new_line(sister.column + parent.shift)
        first = parent.children[0]
        if first is not node and (
            self.style.step is None or node.opening_context[1] or b"\n" in self.gaps[first.opening]
        ):
            return self.style.new_line(first.column)
        return self.style.new_line(parent.column + (self.style.step or 2))

    def _before_closing(self, node: _Node) -> bytes:
        old = self.old_nodes.get(node)
        if old and old.closing_context == node.closing_context:
            return self._shifted(self.old.gaps[old.closing], node.shift)
        gap = self.style.before_closing(node)
        return gap if gap != b"\n" or not node.column else self.style.new_line(node.column)

    def _before_atom(self, node: _Node, position: int) -> bytes:
        """Return the white space before a label or a word. That within a word belongs to it."""
        old, number = self.old_nodes.get(node), node.atoms.index(position)
        if old and number < 2 and len(old.atoms) == len(node.atoms):
            gap = self.old.gaps[old.atoms[number]]
            if number == 0 or (gap and self.new.gaps[position]):
                return self._shifted(gap, node.shift)
        return self.new.gaps[position]


def _spaced_by_tokens(old: _Text, new: _Text) -> list[bytes]:
    """Return the old white space wherever the same two tokens still follow each other."""
    old_positions = {j: i for i, j in common_subsequence(old.tokens, new.tokens)}
    return [
        old.gaps[old_positions[j]]
        if old_positions.get(j - 1, -2) + 1 == old_positions.get(j)
        else gap
        for j, gap in enumerate(new.gaps)
    ]


def _with_new_atoms(old: bytes, new: bytes) -> bytes | None:
    """Return the old text with the new labels and words, if nothing else has changed."""
    parts, new_parts = _ATOM.split(old), _ATOM.split(new)
    shapes = {b".".join(each[::2]).translate(None, b" \t\n") for each in (parts, new_parts)}
    if len(shapes) > 1 or b"\\" in old + new:
        return None
    parts[1::2] = new_parts[1::2]
    return b"".join(parts)


class BracketRestorer(LayoutRestorer):
    """Keeps the layout of Penn brackets and discbracket."""

    def restored(self, old: bytes, new: bytes) -> bytes:
        if is_as_written(old, new):
            return new
        if same_shape := _with_new_atoms(old, new):
            return same_shape
        old_text, new_text = _Text(old), _Text(new)
        if not (old_text.find_nodes() and new_text.find_nodes()):
            return new_text.joined(_spaced_by_tokens(old_text, new_text)) + new_text.end
        numbers = aligned_nodes(old_text.skeleton(), new_text.skeleton())
        old_nodes = {new_text.nodes[j]: old_text.nodes[i] for j, i in numbers.items()}
        return _Spacer(old_text, new_text, old_nodes).spaced() + new_text.end

    def like(self, model: bytes, new: bytes) -> bytes:
        model_text, new_text = _Text(model), _Text(new)
        if is_as_written(model, new) or not (model_text.find_nodes() and new_text.find_nodes()):
            return new
        return _Spacer(model_text, new_text, {}).spaced() + new_text.end
