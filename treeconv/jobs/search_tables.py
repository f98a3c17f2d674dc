"""Turn the matches of a search into the cells of a table."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from treeconv.encoding.rule_sets import Heads
from treeconv.errors import TreeconvError
from treeconv.jobs.searching import Found, Query, node_in
from treeconv.names import SHOWN
from treeconv.notes import Notes
from treeconv.querying.fields import NODE_FIELDS, field_named, value_of
from treeconv.trees.nodes import Node
from treeconv.trees.sentence import Sentence
from treeconv.trees.words import Word

_PLACE_FIELDS = ("left", "right", "start", "end", "line")
_DEFAULT_CONTEXT = 5

Row = tuple[Sentence, tuple[str, ...]]


class Column(NamedTuple):
    """One field of one node of each match. The matching node itself has the name ""."""

    name: str
    field: str

    def __str__(self) -> str:
        return f"{self.name}.{self.field}" if self.name else self.field


def _column(text: str, names: Sequence[str]) -> Column:
    """Return the column that `NAME.FIELD`, `FIELD` or `NAME` stands for."""
    name, dot, field = text.partition(".")
    if not dot or (name == "misc" and name not in names):
        return Column(text, "words") if text in names else Column("", text)
    return Column(name, field)


def columns_for(
    names: Sequence[str],
    nodes: Sequence[str],
    what: str | None,
    given: Sequence[str],
    has_context: bool,
) -> list[Column]:
    """Return the columns that `--node`, `--show`, `--column` and `--context` ask for."""
    columns = [_column(text, names) for text in given if text not in ("file", "sentence")]
    if nodes or what or not given:
        field = what or ("words" if has_context else "tree")
        columns[:0] = [Column(name, field) for name in nodes or [""]]
    if has_context and not any(column.field in ("left", "right") for column in columns):
        return [Column("", "left"), *columns, Column("", "right")]
    return columns


def _rule(node: Node | Word) -> str:
    if isinstance(node, Word):
        words = sorted([node, *node.children], key=lambda word: word.number)
        parts = ["*" if word == node else word.label for word in words]
    else:
        parts = [child.label for child in node.children] or [node.word]
    return f"{_shown(node, 'category')} -> {' '.join(parts)}"


def _shown(node: Node | Word, what: str, is_text: bool = False) -> str:
    """Return the text that `--show what` prints. For "head" and "lemma", pass the head word."""
    if what == "rule":
        return _rule(node)
    if isinstance(node, Word):
        if what in ("tree", "words"):
            return node.text
        values = {"function": node.label, "head": node.form, "lemma": node.lemma}
        return values.get(what, node.upos or node.xpos)
    if what == "head" or (is_text and what in ("tree", "label", "category")):
        return node.word
    return str(node) if what == "tree" else getattr(node, "text" if what == "words" else what)


def _place(node: Node | Word, field: str, context: int) -> str:
    """Return where a node's words stand. Those of a word in dependencies include all beneath it."""
    if field == "line":
        return str(
            node.tree._word_lines()[node.number - 1] if isinstance(node, Word) else node.tree.line
        )
    if positions := node.word_positions:
        start, end = positions[0], positions[-1] + 1
    else:
        assert isinstance(node, Node)
        before = node.tree.leaves[: min(node.positions, default=0)]
        start = end = sum(leaf.kind == "word" for leaf in before)
    if field in ("start", "end"):
        return str(start + 1 if field == "start" else end)
    words = node.tree.words
    return " ".join(
        words[max(start - context, 0) : start] if field == "left" else words[end : end + context]
    )


def _cell(sentence: Sentence, found: Found, field: str, heads: Heads, context: int) -> str:
    if found is None:
        return ""
    node = node_in(sentence, found[0])
    if field in _PLACE_FIELDS:
        return _place(node, field, context)
    if field not in SHOWN:
        return value_of(node, field_named(field) or field)
    if field in ("head", "lemma") and isinstance(node, Node) and node.kind == "phrase":
        node = node.head_by(heads) or node
    return _shown(node, field, found[1])


def rows(
    query: Query,
    sentences: Iterable[Sentence],
    columns: Sequence[Column],
    context: int | None,
    notes: Notes,
) -> Iterator[Row]:
    """Return for each match its sentence and its cells. A wrong column is refused at once."""
    names = ["", *query.pattern.names]
    for name, field in columns:
        if name not in names:
            raise TreeconvError(f"the pattern has no node {name}; name one as in NP={name}")
        if field not in (*SHOWN, *_PLACE_FIELDS) and not field_named(field):
            choices = ", ".join(dict.fromkeys((*SHOWN, *NODE_FIELDS, *_PLACE_FIELDS)))
            raise TreeconvError(
                f"{field!r} is none of {choices}, a feature such as Case, or misc.KEY"
            )
    size = context or _DEFAULT_CONTEXT
    places = [(names.index(name), field) for name, field in columns]
    return (
        (sentence, tuple(_cell(sentence, row[i], field, query.heads, size) for i, field in places))
        for sentence, found in query.bindings(sentences, notes)
        for row in found
    )


def frequencies(rows: Iterable[Row]) -> list[tuple[int, tuple[str, ...]]]:
    """Count the rows' texts. The most frequent come first, and equals in alphabetical order."""
    counts = Counter(texts for _, texts in rows)
    return sorted(((count, texts) for texts, count in counts.items()), key=lambda r: (-r[0], r[1]))
