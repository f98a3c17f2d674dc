"""Make sentences of damaged CoNLL lines. Nothing here sees the gold treebank."""

import re
from collections import Counter
from typing import NamedTuple

from treeconv.eval.lenient.candidates import ExtractedParses, Repair
from treeconv.trees.dependencies import DependencyTree

_COLUMNS = ("form", "lemma", "upos", "xpos", "feats", "head", "label", "deps", "misc")
_HEAD, _LEAST_COLUMNS = 6, 4
_NUMBER = re.compile(r"[0-9]{1,6}")
_NO_WORD = re.compile(r"#|\d+[-.]\d+\s")  # a comment, a multiword token or an empty node


class _Row(NamedTuple):
    id: int
    cells: dict[str, str]
    is_regular: bool  # whether it has ten columns between tabs


def _cells_of(line: str) -> list[str]:
    if line.startswith("|"):  # a Markdown table
        cells = [cell.replace("\\|", "|") for cell in re.split(r"(?<!\\)\|", line.strip("|"))]
    else:
        cells = line.split("\t")
        if len(cells) <= _HEAD + 1 or not _NUMBER.fullmatch(cells[_HEAD].strip()):
            cells = line.split() if len(line.split()) <= len(_COLUMNS) + 1 else cells
            cells = cells if len(cells) > 1 else line.split()
    return [cell.strip() or "_" for cell in cells]


def _row_in(line: str) -> _Row | None:
    """Return the word of a line that begins with a number and has a head or all the columns.

    Where the seventh column is no number, the head is the first number behind the form that has a
    label behind it.
    """
    cells = _cells_of(line)
    if len(cells) < _LEAST_COLUMNS or not _NUMBER.fullmatch(cells[0]):
        return None
    is_regular = line.count("\t") == len(_COLUMNS)
    heads = [
        place
        for place in range(2 + (len(cells) > _LEAST_COLUMNS + 1), len(cells) - 1)
        if _NUMBER.fullmatch(cells[place]) and not _NUMBER.fullmatch(cells[place + 1])
    ]
    if _HEAD in heads or (not heads and ("\t" in line or cells.count("_") > 1)):
        return _Row(int(cells[0]), dict(zip(_COLUMNS, cells[1:], strict=False)), is_regular)
    if not heads:
        return None
    named = {"form": cells[1], "head": cells[heads[0]], "label": cells[heads[0] + 1]}
    if heads[0] > 3:
        named |= {"lemma": cells[2], "upos": cells[3]}
    return _Row(int(cells[0]), named, False)


def _sentence_of(rows: list[_Row], repairs: Counter[Repair]) -> DependencyTree:
    numbers = {row.id: number for number, row in reversed([*enumerate(rows, 1)])} | {0: 0}
    sentence = DependencyTree(["_"] * len(rows))
    repairs[Repair.RENUMBERED] += any(row.id != number for number, row in enumerate(rows, 1))
    for number, row in enumerate(rows, 1):
        head = row.cells.pop("head", "_")
        if (found := numbers.get(int(head)) if _NUMBER.fullmatch(head) else None) is None:
            repairs[Repair.HEADLESS] += 1
        else:
            sentence._set_head(number, found)
        if repairs[Repair.RENUMBERED]:
            row.cells.pop("deps", None)
        for column, value in row.cells.items():
            sentence._set_cell(number, column, value)
        repairs[Repair.COLUMNS] += not row.is_regular
    return sentence


def count_rows(text: str) -> int:
    return sum(_row_in(line.strip()) is not None for line in text.split("\n"))


def extract_sentences(text: str, name: str, extraction: ExtractedParses) -> None:
    """Add the sentences of a file's text to `extraction`.

    A sentence begins with the ID 1, or behind a break with an ID that does not go on counting.
    """
    rows: list[_Row] = []
    start, text_lines, follows_break = 0, 0, False

    def finish() -> None:
        if rows:
            repairs: Counter[Repair] = Counter()
            sentence = _sentence_of(rows, repairs)
            sentence.file, sentence.line = name, start
            extraction.add(sentence, repairs)
        rows.clear()

    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if (row := _row_in(line)) is None:
            is_text = bool(line) and not _NO_WORD.match(line.lstrip("| "))
            text_lines += is_text
            follows_break |= is_text or not line
            continue
        if not rows or row.id == 1 or (follows_break and row.id != rows[-1].id + 1):
            finish()
            start = number
        rows.append(row)
        extraction.text_lines += text_lines
        text_lines, follows_break = 0, False
    finish()
    extraction.text_lines += text_lines
