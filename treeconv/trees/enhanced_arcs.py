"""The arcs in DEPS, and how they follow edits of the basic tree."""

from collections.abc import Iterable
from typing import NamedTuple

from treeconv.trees.conllu_lines import DEPREL, DEPS, HEAD, ID, Line, is_word

_WITH_CASE_MARKERS = ("acl", "advcl", "nmod", "obl")  # as in `obl:in`


class Arc(NamedTuple):
    head: str  # the ID of a word or an empty node, or 0
    label: str


def arcs_in(cell: str) -> list[Arc]:
    return [Arc(*arc.partition(":")[::2]) for arc in cell.split("|") if cell != "_"]


def deps_cell(arcs: Iterable[Arc]) -> str:
    """Return DEPS for these arcs, without repeats and in the order that UD asks for."""

    def place(arc: Arc) -> tuple[list[int], str]:
        return [int(part) for part in arc.head.split(".") if part.isdecimal()], arc.label

    return "|".join(":".join(filter(None, arc)) for arc in sorted({*arcs}, key=place)) or "_"


def repeats(arc: Arc, basic: Arc) -> bool:
    """Return whether an enhanced arc is the basic one, perhaps with another subtype."""
    return arc.head == basic.head and arc.label.partition(":")[0] == basic.label.partition(":")[0]


def following(cell: str, old: Arc, new: Arc) -> str:
    """Return DEPS in which the arc that repeats a word's basic arc has changed with it."""

    def changed(arc: Arc) -> Arc:
        if new.label == old.label:
            return Arc(new.head, arc.label)
        marker = arc.label.removeprefix(old.label) if arc.label.startswith(f"{old.label}:") else ""
        has_marker = all(each.label.partition(":")[0] in _WITH_CASE_MARKERS for each in (old, new))
        return Arc(new.head, new.label + marker if has_marker else new.label)

    arcs = arcs_in(cell)
    if not any(repeats(arc, old) for arc in arcs):
        return cell
    return deps_cell(changed(arc) if repeats(arc, old) else arc for arc in arcs)


def reachable(nodes: list[Line]) -> set[str]:
    """Return the IDs to which enhanced arcs lead from the root."""
    dependents: dict[str, list[str]] = {}
    for node in nodes:
        for arc in arcs_in(node[DEPS]):
            dependents.setdefault(arc.head, []).append(node[ID])
    found, pending = {"0"}, ["0"]
    while pending:
        new = [id for id in dependents.get(pending.pop(), ()) if id not in found]
        found.update(new)
        pending += new
    return found


def reconnect(nodes: list[Line], required: set[str]) -> list[Line]:
    """Add the basic arc to the DEPS of words until all of `required` can be reached again.

    Returns the words that got one. The highest go first, since that may reconnect the others.
    """
    changed: list[list[str]] = []
    while True:
        found = reachable(nodes)
        cut_off = (node for node in nodes if node[ID] in required and node[ID] not in found)
        word = next((node for node in cut_off if is_word(node) and node[HEAD] in found), None)
        if word is None:
            return changed
        word[DEPS] = deps_cell([*arcs_in(word[DEPS]), Arc(word[HEAD], word[DEPREL])])
        changed.append(word)
