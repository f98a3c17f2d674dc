"""Write CoNLL-2012. `reader.pyx` says how a tree holds its further columns and its document."""

import os
import re

from treeconv.formats.common.base import Writer
from treeconv.formats.conll2012.columns import USUAL_CELLS, cells_of, columns_of
from treeconv.formats.layout.rows import RowRestorer
from treeconv.formats.registry import uncompressed_name
from treeconv.trees.escapes import spelled
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree
from treeconv.trees.sentence import Sentence

_BEGIN, _END = (re.compile(rf"#\s*{word} document") for word in ("begin", "end"))
_IN_LABEL = str.maketrans({"(": "-LRB-", ")": "-RRB-", " ": "-U+0020-"})
_ROOT_LABELS = "TOP", "ROOT", "VROOT", "S1"
_ROW_BREAKS = re.compile("[\n\r\0]")


def _cell(text: str, allows_spaces: bool = False) -> str:
    text = spelled(text, True) or "-U+-"
    return text if allows_spaces else text.replace(" ", "-U+0020-")


def _label(phrase: Node) -> str:
    label = phrase._extra.get("Spelling") or phrase.label
    return spelled(label).translate(_IN_LABEL)


def _document_name(tree: Tree) -> str:
    if tree.document is not None:
        return str(tree.document)
    stem = os.path.splitext(os.path.basename(uncompressed_name(tree.file or "")))[0]
    return stem.strip("<>") or "document"


class Conll2012Writer(Writer):
    """Puts each sentence between the lines that begin and end its document."""

    _open: str | None = None  # the line that has begun the present document
    _after = ""
    _file: str | None = None

    def _drop(self, what: str, times: int = 1) -> None:
        self.notes.count(f"{what} dropped, which {self.format} cannot hold", times)

    def put(self, sentence: Sentence) -> None:
        assert isinstance(sentence, Tree)
        tree = sentence
        self.new_header(tree)  # which counts it as dropped
        if not tree.is_continuous:
            phrase = next(
                n for n in tree.nodes if n.positions[-1] - n.positions[0] >= len(n.positions)
            )
            raise tree._error(
                f"the phrase {phrase.category} is discontinuous, which {self.format} cannot hold; "
                "give --make-continuous"
            )
        words = [leaf for leaf in tree.leaves if leaf.kind == "word" or cells_of(leaf)]
        self._drop("empty elements and phrases without words", len(tree.leaves) - len(words))
        self._drop("sentence ids", tree.id is not None)
        if not words:
            self._drop("sentences without words")
            return
        meta = tree._meta
        name = _cell(_document_name(tree), "document" in meta)
        name = name.replace("#", "-U+0023-", 1) if name.startswith("#") else name
        opening = meta.get("begin") if "document" in meta else f"#begin document ({name}); part 000"
        self._put_comments(self._after + meta.get("before", ""))
        if opening != self._open:
            self._put_comments(f"{opening}\n" if opening else "#end document\n")
        self._after, start = meta.get("after", ""), f"{name}\t{_cell(meta.get('part', '0'))}\t"
        self.begin_sentence()
        for row in self._rows(tree, words):
            self.put_text(start + _ROW_BREAKS.sub(" ", "\t".join(row)) + "\n")
        self.put_text("\n")
        self.end_sentence(tree)

    def _put_comments(self, text: str) -> None:
        """Write comment lines, so that each document is ended once, before the next begins."""
        for line in filter(None, text.split("\n")):
            if _BEGIN.match(line):
                self._put_comments("#end document\n")
                self._open = line
            elif _END.match(line):
                if self._open is None:
                    continue
                self._open = None
            self.put_text(f"{line}\n" if line.lstrip().startswith("#") else f"# {line}\n")

    def _rows(self, tree: Tree, words: list[Node]) -> list[list[str]]:
        meta, given = tree._meta, [*map(cells_of, words)]
        blank = [*USUAL_CELLS]
        if None in given and any(given):
            blank = [column.blank for column in columns_of([*filter(cells_of, words)])]
        has_phrases = len(tree.nodes) > len(tree.leaves) + 1
        bits = self._parse_bits(tree, words)
        if meta.get("unparsed") and not has_phrases:
            bits = [_cell(meta["unparsed"])] * len(words)
        is_short = "width" in meta and not (has_phrases or any(tree.tags))
        first = given[0][0] if given[0] and given[0][0].isdecimal() else "0"
        rows = []
        for number, (word, bit, cells) in enumerate(
            zip(words, bits, given, strict=True), int(first)
        ):
            tag = _cell(word.category or meta.get("untagged", "-"), cells is not None)
            row = [
                str(number),
                _cell(word.word, cells is not None),
                *(() if is_short else (tag, bit)),
            ]
            rows.append(row + (blank if cells is None else cells[1:]))
        return rows

    def _parse_bits(self, tree: Tree, words: list[Node]) -> list[str]:
        positions = {word: position for position, word in enumerate(words)}
        extents = {word: (position, position) for word, position in positions.items()}
        opening, closed = [list[str]() for _ in words], [0] * len(words)
        for node in tree.nodes:
            if node.kind != "phrase":
                self._drop("functions of single words", bool(node.function))
            elif inner := [extents[child] for child in node.children if child in extents]:
                first, last = extents[node] = inner[0][0], inner[-1][1]
                if (label := _label(node) if node.parent else self._root_label(tree)) is not None:
                    opening[first].append(f"({label}")
                    closed[last] += 1
        pairs = zip(opening, closed, strict=True)
        return [f"{''.join(reversed(labels))}*{')' * times}" for labels, times in pairs]

    def _root_label(self, tree: Tree) -> str | None:
        """Return the label of the bracket around the whole tree, or None if it has none."""
        label, is_own = tree.root.category, "document" in tree._meta
        if is_own and not label:
            top = tree.root.children[0]
            is_bare = tree._meta.get("wrapper") == "none" and top.label not in (*_ROOT_LABELS, "")
            return None if is_bare else "TOP" if "unparsed" in tree._meta else ""
        self._drop("root labels", label not in (*_ROOT_LABELS, ""))
        return label if label in _ROOT_LABELS and is_own else "TOP"

    def close(self) -> None:
        self._put_comments(self._after + "#end document\n")
        super().close()


def annotate_parse(tree: Tree, rank: int, confidence: str) -> None:
    """Mark one parse of an n-best list. Only the first keeps the comments above it."""
    above = tree._meta.get("before", "") if rank == 1 else ""
    meta = tree._meta | {"before": f"{above}# rank={rank} confidence={confidence}\n"}
    tree._meta = {key: value for key, value in meta.items() if key != "after"}


class Conll2012Restorer(RowRestorer):
    """Keeps the layout of rows that may be aligned with spaces."""

    def is_row(self, line: bytes) -> bool:
        return bool(line.strip())
