"""A dependency tree as the lines of CoNLL-U, for the edits that concern more than one word."""

from typing import NamedTuple, TypeAlias

from treeconv.trees.dependencies import DependencyTree

Line: TypeAlias = list[str]  # its cells; a comment has only one
ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
# In MISC, the head of a node's primary arc in DEPS: see formats/common/graph_building.pyx.
PRIMARY_HEAD = "PrimaryHead"


class Tags(NamedTuple):
    """The columns that describe a word's part of speech and morphology."""

    upos: str
    xpos: str
    feats: str


def lines_of(tree: DependencyTree) -> list[Line]:
    """Return all lines. Those of multiword tokens and empty nodes are padded to ten cells."""
    lines = []
    for text in str(tree).split("\n")[:-1]:
        cells = text.split("\t") if text[:1].isdecimal() else [text]
        lines.append(cells + ["_"] * (MISC + 1 - len(cells)) if len(cells) > 1 else cells)
    return lines


def new_line(id: str, form: str) -> Line:
    return [id, form, *"_" * 8]


def is_word(line: Line) -> bool:
    return len(line) > 1 and line[ID].isdecimal()


def is_empty_node(line: Line) -> bool:
    return len(line) > 1 and "." in line[ID]


def is_multiword_token(line: Line) -> bool:
    return len(line) > 1 and "-" in line[ID]


def word_range(line: Line) -> range:
    """Return the IDs of the words of a token, which may be a single word."""
    return range(int(line[ID].partition("-")[0]), int(line[ID].rpartition("-")[2]) + 1)


def tokens_among(lines: list[Line]) -> list[Line]:
    """Return the lines of the multiword tokens, and of the words outside them."""
    tokens, covered = [], 0
    for line in lines:
        if (is_word(line) or is_multiword_token(line)) and word_range(line).start > covered:
            covered = word_range(line).stop - 1
            tokens.append(line)
    return tokens


def misc_value(line: Line, name: str) -> str | None:
    items = (item.partition("=") for item in line[MISC].split("|"))
    return next((value for key, _, value in items if key == name), None)


def set_misc_value(line: Line, name: str, value: str | None) -> None:
    """Set an item of MISC, or remove it if `value` is None. Sorted items stay sorted."""
    items = [] if line[MISC] == "_" else line[MISC].split("|")
    names = [item.partition("=")[0] for item in items]
    new = [] if value is None else [f"{name}={value}"]
    if name in names:
        items[names.index(name) : names.index(name) + 1] = new
    else:
        items = sorted(items + new) if items == sorted(items) else items + new
    line[MISC] = "|".join(items) or "_"
