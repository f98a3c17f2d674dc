"""Keep the MISC column true when words are split and joined."""

from collections import Counter
from collections.abc import Sequence

from treeconv.notes import Notes
from treeconv.trees import mentions
from treeconv.trees.conllu_lines import ID, MISC, Line, new_line, set_misc_value

DROPPED = "MISC values dropped, as their word was joined to another"


def _line(id: str, misc: str) -> Line:
    return [*new_line(id, "_")[:MISC], misc]


def with_spacing(misc: str, is_tight: bool) -> str:
    """Return a MISC cell that has `SpaceAfter=No` if and only if `is_tight`."""
    line = _line("", misc)
    set_misc_value(line, "SpaceAfter", "No" if is_tight else None)
    return line[MISC]


def with_mentions_moved(
    cells: Sequence[str], owners: Sequence[int], declaration: str, notes: Notes
) -> list[str]:
    """Return the MISC of each new word, given that of the source words, which have `Entity`.

    `owners` are the new words' first source words, and `declaration` is `global.Entity`.
    """
    old = [_line(str(number), with_spacing(cell, False)) for number, cell in enumerate(cells, 1)]
    uses = Counter(owners)
    pieces = {
        line[ID]: [f"{line[ID]}+{i}" for i in range(1, uses[n])] for n, line in enumerate(old)
    }
    nodes: list[Line] = []
    for line in old:
        nodes += [[*line], *(new_line(id, "_") for id in pieces[line[ID]])]
    gone = {line[ID] for number, line in enumerate(old) if not uses[number]}
    mentions.follow_rearrangement(old, nodes, pieces, declaration)
    if gone:
        mentions.follow_removal(nodes, gone, declaration, notes)
    for line in nodes:
        if line[ID] in gone:
            set_misc_value(line, "Entity", None)
            notes.count(DROPPED, line[MISC] != "_")
    return [line[MISC] for line in nodes if line[ID] not in gone]
