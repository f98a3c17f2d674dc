"""List the changes between two versions of a dependency tree."""

import re

from treeconv.diffing.changes import Comparison, retokenized, shortened
from treeconv.diffing.pairing import out_of_order
from treeconv.trees.alignment import aligned_words
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    FEATS,
    FORM,
    HEAD,
    ID,
    LEMMA,
    MISC,
    UPOS,
    XPOS,
    Line,
    is_multiword_token,
    is_word,
    lines_of,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.enhanced_arcs import Arc, arcs_in

_COLUMNS = {LEMMA: "lemma", UPOS: "tag", XPOS: "tag", DEPREL: "label"}
_ITEM_COLUMNS = {FEATS: "morphology", MISC: "misc"}
_ID_OR_TEXT = re.compile(r"# *(sent_id|text) *=")


class _Version:
    """One version of the sentence. Its nodes are its words, and then its empty nodes."""

    def __init__(self, tree: DependencyTree) -> None:
        lines = lines_of(tree)
        self.tree, self.words = tree, [line for line in lines if is_word(line)]
        self.nodes = self.words + [line for line in lines if len(line) > 1 and "." in line[ID]]
        self.numbers = {node[ID]: number for number, node in enumerate(self.nodes)}
        self.tokens = [line for line in lines if is_multiword_token(line)]
        self.comments = [line[0] for line in lines if len(line) == 1]
        self.has_other_lines = len(lines) > len(self.words)

    def name(self, id: str) -> str:
        if id in self.numbers:
            return self.nodes[self.numbers[id]][FORM]
        return "the root" if id == "0" else "nothing"

    def tag(self, id: str) -> str:
        node = self.nodes[self.numbers[id]] if id in self.numbers else None
        return next((tag for tag in (node or [])[UPOS : XPOS + 1] if tag != "_"), self.name(id))

    def has_any(self, column: int) -> bool:
        is_other_column = column >= DEPS and self.tree._traits.has_projective_columns
        return not is_other_column and any(word[column] != "_" for word in self.words)


def _items(cell: str) -> dict[str, str]:
    return {item.partition("=")[0]: item for item in cell.split("|") if item != "_"}


def _kind(node: Line) -> str:
    return "word" if is_word(node) else "empty node"


def _aligned(old: _Version, new: _Version) -> dict[int, int]:
    """Return the old node for each new node that has one. Empty nodes are aligned apart."""
    old_of: dict[int, int] = {}
    for old_numbers, new_numbers in (
        (range(len(old.words)), range(len(new.words))),
        (range(len(old.words), len(old.nodes)), range(len(new.words), len(new.nodes))),
    ):
        positions = aligned_words(
            [(old.nodes[i][FORM], old.nodes[i][UPOS]) for i in old_numbers],
            [(new.nodes[j][FORM], new.nodes[j][UPOS]) for j in new_numbers],
        )
        old_of |= {new_numbers[j]: old_numbers[i] for j, i in positions.items()}
    return old_of


class _DependencyComparer:
    """Aligns the words of two sentences, and adds their differences to a Comparison."""

    def __init__(self, comparison: Comparison, old: DependencyTree, new: DependencyTree) -> None:
        self.comparison, self.add = comparison, comparison.add
        self.old, self.new = _Version(old), _Version(new)
        names = _COLUMNS | _ITEM_COLUMNS | {DEPS: "enhanced arcs", HEAD: "heads"}
        have_usual_columns = "columns" not in old._meta and "columns" not in new._meta
        self.columns = {
            column
            for column, name in names.items()
            if (have_usual_columns and column < DEPS)
            or comparison.can_compare(name, self.old.has_any(column), self.new.has_any(column))
        }
        if old._traits.has_projective_columns != new._traits.has_projective_columns:
            self.columns -= {DEPS, MISC}
        self.old_of = _aligned(self.old, self.new)
        # For each new ID, the old one. The words of a retokenized stretch all have its first ID.
        self.old_ids = {
            self.new.nodes[j][ID]: self.old.nodes[i][ID] for j, i in self.old_of.items()
        }
        self.merged_ids: dict[str, str] = {}  # the same for the old IDs in such a stretch

    def compare(self) -> None:
        old, new = self.old, self.new
        removed = {*range(len(old.nodes))} - {*self.old_of.values()}
        added = {*range(len(new.nodes))} - self.old_of.keys()
        for left, right in retokenized(old.tree.words, new.tree.words):
            self._add_retokenized(left, right)
            removed.difference_update(left)
            added.difference_update(right)
        has_other_lines = self.comparison.can_compare(
            "comments, multiword tokens and empty nodes", old.has_other_lines, new.has_other_lines
        )
        for i in sorted(removed):
            if is_word(node := old.nodes[i]) or has_other_lines:
                self.add(_kind(node), node[FORM], "", "", i, None)
        for j, node in enumerate(new.nodes):
            if j in self.old_of:
                self._compare_nodes(self.old_of[j], j)
            elif j in added and (is_word(node) or has_other_lines):
                self.add(_kind(node), "", node[FORM], "", None, j)
        self._compare_order()
        if has_other_lines:
            self._compare_other_lines()

    def _add_retokenized(self, left: range, right: range) -> None:
        old_words, new_words = [self.old.words[i] for i in left], [self.new.words[j] for j in right]
        old_text = " ".join(word[FORM] for word in old_words)
        new_text = " ".join(word[FORM] for word in new_words)
        self.add("tokens", old_text, new_text, "", left[0], right[0])
        self.merged_ids |= {word[ID]: old_words[0][ID] for word in old_words}
        self.old_ids |= {word[ID]: old_words[0][ID] for word in new_words}

    def _compare_order(self) -> None:
        kept = [j for j in range(len(self.new.words)) if j in self.old_of]
        for j in sorted(kept[index] for index in out_of_order([self.old_of[j] for j in kept])):
            self.add("order", "", "", self.new.words[j][FORM], self.old_of[j], j)

    def _is_same_node(self, old_id: str, new_id: str) -> bool:
        was = self.old_ids.get(new_id, None if new_id in self.new.numbers else new_id)
        return self.merged_ids.get(old_id, old_id) == was

    def _compare_nodes(self, i: int, j: int) -> None:
        was, now = self.old.nodes[i], self.new.nodes[j]
        differences = [("word", was[FORM], now[FORM])]
        for column in sorted(self.columns):
            if column in _COLUMNS:
                values = ("" if cell == "_" else cell for cell in (was[column], now[column]))
                differences.append((_COLUMNS[column], next(values), next(values)))
            elif column in _ITEM_COLUMNS and was[column] != now[column]:
                old, new, kind = _items(was[column]), _items(now[column]), _ITEM_COLUMNS[column]
                differences += [(kind, old.get(key, ""), new.get(key, "")) for key in old | new]
        for kind, old_value, new_value in differences:
            if old_value != new_value:
                self.add(kind, old_value, new_value, now[FORM], i, j)
        if HEAD in self.columns and not self._is_same_node(was[HEAD], now[HEAD]):
            places = f"{now[DEPREL]} of {self.old.tag(was[HEAD])}", f"of {self.new.tag(now[HEAD])}"
            words = f"{now[FORM]}, from {self.old.name(was[HEAD])} to {self.new.name(now[HEAD])}"
            self.add("attachment", *places, words, i, j)
        if DEPS in self.columns:
            self._compare_enhanced_arcs(i, j)

    def _compare_enhanced_arcs(self, i: int, j: int) -> None:
        """An arc that repeats the basic one in both versions has changed with that."""
        was, now = self.old.nodes[i], self.new.nodes[j]
        old_arcs, new_arcs = arcs_in(was[DEPS]), arcs_in(now[DEPS])
        old_basic, new_basic = Arc(was[HEAD], was[DEPREL]), Arc(now[HEAD], now[DEPREL])
        if old_basic in old_arcs and new_basic in new_arcs:
            old_arcs.remove(old_basic)
            new_arcs.remove(new_basic)
        for arc in new_arcs:
            same = [
                a for a in old_arcs if a.label == arc.label and self._is_same_node(a.head, arc.head)
            ]
            if same:
                old_arcs.remove(same[0])
            else:
                words = f"{now[FORM]}, to {self.new.name(arc.head)}"
                self.add("enhanced arc", "", arc.label, words, i, j)
        for arc in old_arcs:
            words = f"{was[FORM]}, to {self.old.name(arc.head)}"
            self.add("enhanced arc", arc.label, "", words, i, j)

    def _compare_other_lines(self) -> None:
        def token(version: _Version, line: Line) -> str:
            words = map(version.name, line[ID].split("-"))
            rest = [cell for cell in line[FORM + 1 :] if cell != "_"]
            return " ".join([line[FORM], f"({' … '.join(words)})", *rest])

        def comments(version: _Version) -> list[str]:
            """`# text` counts only if no change of the words explains its own."""
            ignored = ("sent_id", "text") if self.comparison.changes else ("sent_id",)
            found = ((line, _ID_OR_TEXT.match(line)) for line in version.comments)
            return [line.strip() for line, key in found if not (key and key[1] in ignored)]

        versions = self.old, self.new
        lines = {
            "multiword token": [[token(v, line) for line in v.tokens] for v in versions],
            "comment": [*map(comments, versions)],
        }
        for kind, (old, new) in lines.items():
            for line in new:
                if line in old:
                    old.remove(line)
                else:
                    self.add(kind, "", shortened(line.split(" ")), "", None, None)
            for line in old:
                self.add(kind, shortened(line.split(" ")), "", "", None, None)


def compare_dependencies(old: DependencyTree, new: DependencyTree) -> Comparison:
    comparison = Comparison(old, new)
    _DependencyComparer(comparison, old, new).compare()
    if (
        old.format == new.format
        and not comparison.changes
        and (old._meta.get("rows", "").split() != new._meta.get("rows", "").split())
    ):
        comparison.add("further columns", "", "", "", None, None)
    return comparison
