"""The operations of a script, as they are once they have been read."""

import re
from typing import NamedTuple, TypeAlias

from treeconv.trees.nodes import Node


class Group(NamedTuple):
    """In a replacement, `$1` or `${name}`: what a group of the regular expression has matched."""

    key: int | str


class Variable(NamedTuple):
    """In a replacement, `%{name}`: the text of one of the pattern's variables."""

    number: int
    name: str


class NodeValue(NamedTuple):
    """In a replacement, `={name}` or `={name.field}`: a node's label, or one of its fields."""

    name: str
    field: str = ""


class NewValue(NamedTuple):
    """A text made of parts. With an expression, it replaces each match of that in the old text."""

    parts: tuple[str | Group | Variable | NodeValue, ...]
    expression: re.Pattern[str] | None = None
    results: dict[str, str] | None = None  # by old text, if they depend on nothing else


class TreeLiteral(NamedTuple):
    """A tree that is written out in a script."""

    top: Node
    # For each name, its node's position in preorder, and whether it means the word of a leaf.
    names: dict[str, tuple[int, bool]]
    foot: Node | None  # the childless node marked `@`
    is_plain: bool  # whether its leaves mean the same in every treebank
    has_lone_word: bool  # whether it is a word without a tag


class Place(NamedTuple):
    """Where a node goes: `$+` before its sister, `$-` after it, or `>` beneath its parent."""

    relation: str
    name: str
    number: int = 0  # which child it becomes, from 1, or from -1 at the end


class Operation(NamedTuple):
    """One operation. Which fields it uses depends on its verb."""

    verb: str
    line: int
    names: tuple[str, ...] = ()  # of the nodes that it works on
    subtrees: "tuple[Subtree, ...]" = ()  # that it adds
    place: Place | None = None
    field: str = ""
    value: NewValue | None = None
    # Each condition is a name, and whether the match must have a node of that name.
    conditions: tuple[tuple[str, bool], ...] = ()


Subtree: TypeAlias = str | TreeLiteral  # the name of a node to copy, or a new tree
