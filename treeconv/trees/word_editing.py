"""Edits of a dependency tree in place. Each checks first, and so is done whole or not at all.

Words are given by their IDs. `# text` follows an edit if it has agreed with the words.
"""

import re
from collections.abc import Mapping, Sequence
from operator import index

from treeconv.errors import UsageError
from treeconv.notes import Notes, counted
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import spelled

_SENT_ID = re.compile(r"^# sent_id\b.*\n", re.MULTILINE)
_TEXT = re.compile(r"^(# text *= *)(.*)$", re.MULTILINE)
_NO_ID = re.compile(r"^(# treeconv = .*)\|Id=none", re.MULTILINE)
_ENCODED = "# treeconv ="
_FORM, _DEPS, _MISC = 1, 8, 9


def _text_of(tree: DependencyTree) -> str:
    parts, covered = [], 0
    for row in (line.split("\t") for line in str(tree).split("\n") if line[:1].isdecimal()):
        if "." not in row[0] and len(row) > _MISC and int(row[0].partition("-")[0]) > covered:
            covered = int(row[0].rpartition("-")[2])
            parts += [row[_FORM], "" if "SpaceAfter=No" in row[_MISC].split("|") else " "]
    return "".join(parts[:-1])


def _has_true_text(tree: DependencyTree) -> bool:
    found = _TEXT.search(tree._lines(0))
    return found is not None and found[2].strip() == _text_of(tree)


def _renew_text(tree: DependencyTree) -> None:
    tree._set_lines(0, _TEXT.sub(lambda found: found[1] + _text_of(tree), tree._lines(0), count=1))


def assign(tree: DependencyTree, number: int, column: str, value: object) -> None:
    if not isinstance(value, str):
        raise UsageError(f"the {column} must be a string, not {type(value).__name__}")
    if column == "form" and not value:
        raise tree._error("the form cannot be empty; use delete or splice_out")
    if column not in ("form", "lemma", "misc") and re.search(r"\s", value):
        raise tree._error(f"CoNLL allows no white space in the {column}: {value!r}")
    follows = column in ("form", "misc") and _has_true_text(tree)
    if value != tree._cell(number, column):
        tree._set_cell(number, column, spelled(value) if value else "_")
    if follows:
        _renew_text(tree)


def features_cell(features: object) -> str:
    """In the order that Universal Dependencies asks for."""
    if not isinstance(features, Mapping):
        raise UsageError("give the features as a dictionary, or set feats to a string")
    for name, value in features.items():
        is_text = isinstance(name, str) and isinstance(value, str)
        if not is_text or not name or "=" in name or "|" in name + value:
            raise UsageError(f"a feature is two strings without |, not {name!r}: {value!r}")
    names = sorted(features, key=str.lower)
    return "|".join(name + f"={features[name]}" * bool(features[name]) for name in names)


def above(tree: DependencyTree, number: int) -> list[int]:
    """Its head, that one's head and so on. A cycle, as a parser may write one, ends the list."""
    found = {number: None}
    while 0 < (number := tree._head(number)) <= len(tree) and number not in found:
        found[number] = None
    return [*found][1:]


def beneath(tree: DependencyTree, number: int) -> list[int]:
    """Itself first, and each word before its dependents."""
    dependents: dict[int | None, list[int]] = {}
    for word, head in enumerate(tree.heads, 1):
        if word != number:
            dependents.setdefault(head, []).append(word)
    found, pending = [], [number]
    while pending:
        found.append(pending.pop())
        pending += dependents.get(found[-1], [])[::-1]
    return found


def _checked(tree: DependencyTree, head: int) -> int:
    if not 0 <= index(head) <= len(tree):
        raise tree._error(f"the head {head} is outside the sentence")
    return index(head)


def set_head(tree: DependencyTree, number: int, head: int) -> None:
    if _checked(tree, head) and number in (head, *above(tree, head)):
        raise tree._error(f"word {number} cannot depend on word {head}: that would make a cycle")
    tree._set_head(number, index(head))


def _each(tree: DependencyTree, values: object, what: str) -> Sequence[object]:
    if isinstance(values, str) or not hasattr(values, "__iter__"):
        raise UsageError(f"give the {what} as a list, not as {type(values).__name__}")
    if len(listed := [*values]) != len(tree):
        raise tree._error(f"{counted(len(tree), 'word')} but {counted(len(listed), what[:-1])}")
    return listed


def set_heads(tree: DependencyTree, heads: object) -> None:
    """All at once, so that no step between two trees need be a tree. None is an unknown head."""
    numbers = []
    for head in _each(tree, heads, "heads"):
        if head is not None and not hasattr(head, "__index__"):
            raise UsageError(f"a head must be a number or None, not {type(head).__name__}")
        numbers.append(-1 if head is None else _checked(tree, head.__index__()))
    if faults := tree._with_arcs([max(own, 0) for own in numbers], tree.labels)._faults():
        raise faults[0]
    for number, own in enumerate(numbers, 1):
        tree._set_head(number, own)


def set_labels(tree: DependencyTree, labels: object) -> None:
    listed = _each(tree, labels, "labels")
    for target in tree.copy(), tree:  # the copy shows any fault
        for number, label in enumerate(listed, 1):
            assign(target, number, "label", label)


def rename(tree: DependencyTree, id: str | None) -> None:
    lines = tree._lines(0)
    if _ENCODED in lines and id:  # there, the id is quoted
        lines, id = _NO_ID.sub(r"\1", lines), id.replace("%", "%25")
    line = f"# sent_id = {id}\n" if id else ""
    if found := _SENT_ID.search(lines):
        start, rest = found.start(), _SENT_ID.sub("", lines[found.end() :])
    else:  # below what belongs to the file, the document or the paragraph
        start = len(re.split(r"(?m)^(?!# *(?:newdoc|newpar|global\.))", lines, maxsplit=1)[0])
        rest = lines[start:]
    tree._set_lines(0, lines[:start] + line + rest)


def set_comments(tree: DependencyTree, comments: object) -> str | None:
    """Returns the id that they give."""
    if isinstance(comments, str) or not hasattr(comments, "__iter__"):
        raise UsageError(f"give the comments as a list, not as {type(comments).__name__}")
    for line in (lines := [*comments]):
        if not (isinstance(line, str) and line.startswith("#")) or re.search("[\n\r]", line):
            raise tree._error(f"a comment is one line that begins with #, not {line!r}")
    others = [line for line in tree._lines(0).split("\n")[:-1] if not line.startswith("#")]
    tree._set_lines(0, "".join(f"{line}\n" for line in lines + others))
    ids = [line.partition("=")[2].strip() for line in _SENT_ID.findall(tree._lines(0))]
    return (ids[-1] or None) if ids else None


class _Renumbering:
    """The IDs of words and empty nodes once some words are gone."""

    def __init__(self, rows: list[list[str]], gone: set[int], notes: Notes) -> None:
        self.ids, self.notes = {"0": "0"}, notes
        words = empties = 0
        for id in (row[0].strip() for row in rows):
            if id.isdecimal() and int(id) not in gone:
                words, empties = words + 1, 0
                self.ids[id] = str(words)
            elif "." in id and id[0] != "#":
                empties += 1
                self.ids[id] = f"{words}.{empties}"

    def deps(self, cell: str) -> str:
        arcs = [arc.partition(":") for arc in cell.split("|") if cell != "_"]
        kept = [self.ids[head] + colon + label for head, colon, label in arcs if head in self.ids]
        self.notes.count("arcs in DEPS removed with their heads", len(arcs) - len(kept))
        return "|".join(kept) or "_"

    def further_lines(self, lines: str) -> str:
        """Comments, multiword tokens and empty nodes."""
        kept = []
        for row in (line.split("\t") for line in lines.split("\n")[:-1]):
            if "-" in row[0] and row[0][:1].isdecimal():
                first, last = map(int, row[0].split("-"))
                if not all(str(own) in self.ids for own in range(first, last + 1)):
                    self.notes.count("multiword tokens removed with a word of theirs")
                    continue
                row[0] = f"{self.ids[str(first)]}-{self.ids[str(last)]}"
            elif row[0] in self.ids:
                row[0] = self.ids[row[0]]
                row[_DEPS : _DEPS + 1] = map(self.deps, row[_DEPS : _DEPS + 1])
            kept.append("\t".join(row) + "\n")
        return "".join(kept)


def remove(tree: DependencyTree, gone: set[int], notes: Notes) -> None:
    """The dependents that they leave go to the nearest word above that stays."""
    if len(gone) == len(tree):
        raise tree._error("nothing would be left of the sentence; leave it out instead")
    if _ENCODED in tree._lines(0):
        raise tree._error("an encoded tree refers to its words' numbers: decode it, and edit that")
    if "rows" in tree._meta or (tree.format == "conllx" and {r[_DEPS] for r in tree.rows} != {"_"}):
        raise tree._error("its further columns may refer to words' numbers: convert it to CoNLL-U")
    follows, rows = _has_true_text(tree), [line.split("\t") for line in str(tree).split("\n")]
    new, count = _Renumbering(rows, gone, notes), len(tree)
    stays = [number not in gone for number in range(1, count + 1)]
    heads = [tree._head(number) for number in range(1, count + 1)]
    for number in (number for number, head in enumerate(heads, 1) if head in gone):
        heads[number - 1] = next((own for own in above(tree, number) if own not in gone), 0)
    waiting = ""
    for number in range(1, count + 2):
        waiting += new.further_lines(tree._lines(number - 1))
        if number not in gone:
            tree._set_lines(number - 1, waiting)
            waiting = ""
        if number not in gone and number <= count:
            tree._set_head(number, int(new.ids.get(str(heads[number - 1]), -1)))
            tree._set_cell(number, "deps", new.deps(tree._cell(number, "deps")))
    tree._keep_words(stays)
    if follows:
        _renew_text(tree)
