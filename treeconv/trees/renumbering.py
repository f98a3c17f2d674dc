"""Give new IDs to the lines of a dependency tree, and put the lines back into the tree."""

import re

from treeconv.trees.conllu_lines import (
    DEPS,
    HEAD,
    ID,
    MISC,
    PRIMARY_HEAD,
    Line,
    is_empty_node,
    is_multiword_token,
    is_word,
    misc_value,
    set_misc_value,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.enhanced_arcs import arcs_in, deps_cell

ENCODED = "# treeconv ="
_CONSTRUCTION_ELEMENT = re.compile(r"([0-9.]+)(:.*)")  # of UCxn, as in CxnElt=7:Ditransitive.V
_INSERTION_ID = re.compile(r"([0-9]{1,6})([a-z]+)")  # of AGLDT: the word that an ellipsis follows
_COLUMNS = {
    "form": 1,
    "lemma": 2,
    "upos": 3,
    "xpos": 4,
    "feats": 5,
    "label": 7,
    "deps": 8,
    "misc": 9,
}


def check_renumberable(tree: DependencyTree) -> None:
    if ENCODED in tree._lines(0):
        raise tree._error("an encoded tree refers to its words' numbers: decode it, and edit that")
    if "rows" in tree._meta or (
        tree._traits.has_projective_columns and {r[DEPS] for r in tree.rows} != {"_"}
    ):
        raise tree._error("its further columns may refer to words' numbers: convert it to CoNLL-U")


def renumber(lines: list[Line]) -> None:
    """Give new IDs to the lines that are left, and to all references to them."""
    ids = {"0": "0"}
    words = empty_nodes = 0
    for line in lines:
        if is_word(line):
            words, empty_nodes = words + 1, 0
            ids[line[ID]] = str(words)
        elif is_empty_node(line):
            empty_nodes += 1
            ids[line[ID]] = f"{words}.{empty_nodes}"
    replace_ids(lines, ids)


def replace_ids(lines: list[Line], ids: dict[str, str]) -> None:
    for line in lines:
        if is_multiword_token(line):
            line[ID] = "-".join(ids.get(end, end) for end in line[ID].split("-"))
        elif len(line) > 1:
            line[ID], line[HEAD] = ids[line[ID]], ids.get(line[HEAD], "_")
            arcs = (arc.partition(":") for arc in line[DEPS].split("|"))
            cell = "|".join(ids.get(head, head) + colon + rest for head, colon, rest in arcs)
            was_sorted = "|" in cell and line[DEPS] == deps_cell(arcs_in(line[DEPS]))
            line[DEPS] = deps_cell(arcs_in(cell)) if was_sorted else cell
            _renumber_misc(line, ids)


def _renumber_misc(node: Line, ids: dict[str, str]) -> None:
    if node[MISC] == "_":
        return
    if (original := misc_value(node, "CopyOf")) and original[0].isdecimal():
        set_misc_value(node, "CopyOf", ids.get(original, "-1"))
    if (head := misc_value(node, PRIMARY_HEAD)) not in (None, "_"):
        set_misc_value(node, PRIMARY_HEAD, ids.get(head or ""))
    place = _INSERTION_ID.fullmatch(misc_value(node, "insertion_id") or "")
    if place and (word := ids.get(str(int(place[1])))):
        set_misc_value(node, "insertion_id", word.zfill(len(place[1])) + place[2])
    if listed := misc_value(node, "CxnElt"):
        elements = []
        for element in listed.split(","):
            found = _CONSTRUCTION_ELEMENT.fullmatch(element)
            if not found or found[1] in ids:
                elements.append(ids[found[1]] + found[2] if found else element)
        set_misc_value(node, "CxnElt", ",".join(elements) or None)


def write_back(tree: DependencyTree, lines: list[Line], numbers: list[int]) -> None:
    """Make these lines the tree's. `numbers` has the old ID of each word, or 0 for a new one."""
    tree._keep_words(numbers)
    number, above = 0, ""
    for line in lines:
        if not is_word(line):
            above += "\t".join(line) + "\n"
            continue
        tree._set_lines(number, above)
        number, above = number + 1, ""
        tree._set_head(number, -1 if line[HEAD] == "_" else int(line[HEAD]))
        for column, place in _COLUMNS.items():
            if tree._cell(number, column) != line[place]:
                tree._set_cell(number, column, line[place])
    tree._set_lines(number, above)
