"""The further columns of CoNLL-2012, and the spans of words that some of them mark.

Entities and the arguments of each predicate are written as `(ARG0*`, `*` and `*)`. The last column
has the mentions of coreference chains, as `(3|(5)` and `3)`.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from treeconv.trees import editing
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

FIELD = "Columns"
USUAL_CELLS = "-", "-", "-", "-", "*", "-"  # lemma, frameset, sense, speaker, entity, coreference
_DOCUMENT_FIELDS = "document", "part", "begin", "before", "after"
_STARRED = re.compile(r"((?:\([^()*]+)*)(\*?)(\)*)")
_MENTION = re.compile(r"(\(?)([^()|]+)(\)?)")
_NO_MENTION = "-", "_", ""


class Span(NamedTuple):
    label: str
    words: list[Node]


def cells_of(leaf: Node) -> list[str] | None:
    """Return a word's number and its further cells, or None if it is not from such a file."""
    text = leaf._extra.get(FIELD)
    return None if text is None else text.split("\t")


def set_cells(leaf: Node, cells: Sequence[str] | None) -> None:
    fields = {key: value for key, value in leaf._extra.items() if key != FIELD}
    editing.store(leaf, {}, fields | {FIELD: "\t".join(cells)} if cells else fields, leaf.kind)


def _starred_spans(words: Sequence[Node], cells: Sequence[str]) -> list[Span] | None:
    spans, unclosed = [], list[Span]()
    for word, cell in zip(words, cells, strict=True):
        if not (found := _STARRED.fullmatch(cell)) or not (found[2] or (found[1] and found[3])):
            return None
        spans += (opened := [Span(label, []) for label in found[1].split("(")[1:]])
        unclosed += opened
        for span in unclosed:
            span.words.append(word)
        if len(found[3]) > len(unclosed):
            return None
        del unclosed[len(unclosed) - len(found[3]) :]
    return None if unclosed else spans


def _mentions(words: Sequence[Node], cells: Sequence[str]) -> list[Span] | None:
    spans, unclosed = [], list[Span]()
    for word, cell in zip(words, cells, strict=True):
        for span in unclosed:
            span.words.append(word)
        for piece in () if cell in _NO_MENTION else cell.split("|"):
            if not (found := _MENTION.fullmatch(piece)) or not (found[1] or found[3]):
                return None
            if found[1]:
                spans.append(Span(found[2], [word]))
                unclosed.append(spans[-1])
            if found[3]:
                if not (places := [i for i, span in enumerate(unclosed) if span.label == found[2]]):
                    return None
                del unclosed[places[-1]]
    return None if unclosed else spans


class Column:
    """One further column. It has no `spans` unless its cells mark some, with balanced brackets."""

    def __init__(self, words: Sequence[Node], cells: Sequence[str], is_last: bool) -> None:
        self.cells = dict(zip(words, cells, strict=True))
        spans = _mentions(words, cells) if is_last and "*" not in "".join(cells) else None
        self.is_starred = spans is None and (spans := _starred_spans(words, cells)) is not None
        self.spans = spans or []
        self.is_predicate = self.is_starred and any(span.label == "V" for span in self.spans)
        if self.is_starred:
            self.blank = "*"
        elif len({*cells}) == 1 and len(cells) > 1 and not self.spans:  # such as the speaker
            self.blank = cells[0]
        else:
            self.blank = next((cell for cell in cells if cell in _NO_MENTION), "-")

    def cells_for(self, words: Sequence[Node], runs: Sequence[tuple[str, int, int]]) -> list[str]:
        """Return the cells of these words. Each run is a span's label, first and last position."""
        if not self.spans:
            return [self.cells.get(word, self.blank) for word in words]
        pieces: list[list[str]] = [[] for _ in words]
        for label, first, last in sorted(runs, key=lambda run: run[1] - run[2]):
            pieces[first].append(f"({label}")
            if self.is_starred:
                pieces[last].append(")")
            elif first == last:
                pieces[first][-1] += ")"
            else:
                pieces[last].insert(0, f"{label})")
        return [*map(self._cell, words, pieces)]

    def _cell(self, word: Node, pieces: list[str]) -> str:
        """Return a word's cell, spelled as before if it says the same."""
        old = self.cells.get(word, "")
        if not self.is_starred:
            is_same = sorted(old.split("|")) == sorted(pieces)
            return old if is_same else "|".join(pieces) or self.blank
        opening = "".join(piece for piece in pieces if piece != ")")
        new = f"{opening}*{')' * pieces.count(')')}"
        return old if pieces and old == new.replace("*", "") else new


def columns_of(words: Sequence[Node]) -> list[Column]:
    """Return the further columns of words that have them, and that stand in their old order."""
    rows = [(cells_of(word) or [""])[1:] for word in words]
    width = max(map(len, rows), default=0)
    padded = zip(*(row + [""] * (width - len(row)) for row in rows), strict=True)
    return [Column(words, cells, number == width) for number, cells in enumerate(padded, 1)]


def with_columns_of(source: Tree, parse: Tree) -> Tree:
    """Give a new parse of a sentence that sentence's format, document and further columns."""
    words = [leaf for leaf in source.leaves if leaf.kind == "word"]
    for old, new in zip(words, (leaf for leaf in parse.leaves if leaf.kind == "word"), strict=True):
        set_cells(new, cells_of(old))
    parse._set(0, source.root.category or "TOP")
    parse.format, parse._document = source.format, source._document
    parse._meta = {key: source._meta[key] for key in _DOCUMENT_FIELDS if key in source._meta}
    return parse
