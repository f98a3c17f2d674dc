"""Count what a format of dependencies cannot hold of a sentence."""

from collections.abc import Iterable, Iterator

from treeconv.formats.conll.columns import STANDARD, count_unused
from treeconv.notes import Notes
from treeconv.trees.conllu_lines import (
    DEPS,
    MISC,
    UPOS,
    XPOS,
    Line,
    is_empty_node,
    is_multiword_token,
    is_word,
    lines_of,
)
from treeconv.trees.dependencies import DependencyTree

_COLUMNS = STANDARD.split()


class DependencyLosses:
    """Counts the losses of one output, whose format has less than CoNLL-U."""

    def __init__(self, format: str, notes: Notes) -> None:
        self.format, self.notes = format, notes

    def drop(self, what: str, times: int = 1) -> None:
        self.notes.count(f"{what} dropped, which {self.format} cannot hold", times)

    def drop_values(self, lines: Iterable[Line], *columns: int) -> None:
        for column in columns:
            self.drop(f"{_COLUMNS[column]} values", sum(line[column] != "_" for line in lines))

    def comments_and_nodes(self, sentence: DependencyTree) -> tuple[list[str], list[Line]]:
        """Return the comments, and the lines of words and empty nodes. All else is counted."""
        if "columns" in sentence._meta:
            count_unused(sentence, self.format, self.notes)
        lines = lines_of(sentence)
        nodes = [line for line in lines if is_word(line) or is_empty_node(line)]
        self.drop("multiword tokens", sum(map(is_multiword_token, lines)))
        for line in nodes if sentence._traits.has_projective_columns else ():
            self.drop("PHEAD and PDEPREL values", 2 - line[DEPS:].count("_"))
            line[DEPS] = line[MISC] = "_"
        return [line[0] for line in lines if line[0].startswith("#")], nodes

    def single_tags(self, lines: Iterable[Line]) -> Iterator[str]:
        """Yield each line's XPOS, or its UPOS if it has no other."""
        for line in lines:
            if line[XPOS] != "_" and line[UPOS] not in ("_", line[XPOS]):
                self.drop("UPOS values")
            yield line[UPOS] if line[XPOS] == "_" else line[XPOS]
