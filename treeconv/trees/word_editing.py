"""Carry out users' edits of a dependency tree. Each is done whole or not at all.

Words are given by their IDs. An edit also changes what depends on it: `# text`, and the arc in DEPS
that repeats the basic one. `word_removal.py` removes words, and `word_insertion.py` adds and
moves them.
"""

import re
from collections.abc import Mapping, Sequence
from operator import index

from treeconv.errors import UsageError
from treeconv.formats import registry
from treeconv.notes import counted
from treeconv.trees import enhanced_arcs, spacing
from treeconv.trees.conllu_lines import (
    DEPS,
    ID,
    MISC,
    PRIMARY_HEAD,
    Tags,
    is_empty_node,
    is_word,
    lines_of,
    misc_value,
    new_line,
    set_misc_value,
    tokens_among,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.edit_lock import locked
from treeconv.trees.enhanced_arcs import Arc, arcs_in
from treeconv.trees.escapes import checked_text, spelled
from treeconv.trees.renumbering import ENCODED

_SENT_ID = re.compile(r"^# sent_id(?![^ \t=\n]).*\n", re.MULTILINE)
_NO_ID = re.compile(r"^(# treeconv = .*)\|Id=none", re.MULTILINE)
_COLUMNS_LINE = re.compile(r"#\s*global\.columns\s*=")
_WHITE_SPACE = re.compile(r"\s")


@locked
def renew_text(tree: DependencyTree) -> None:
    """Let `# text` catch up with the forms and the MISC values that have been assigned."""
    before, tree._pending_text = tree._pending_text, None
    if before is not None and before.gaps is not None:
        tokens = tokens_among(lines_of(tree))
        tree._set_lines(0, spacing.with_text(tree._lines(0), tokens, before.gaps_for(tokens)))


def _basic_arc(tree: DependencyTree, number: int) -> Arc:
    return Arc(str(tree._head(number)), tree._cell(number, "label"))


def _has_enhanced_arcs(tree: DependencyTree, number: int) -> bool:
    return tree._cell(number, "deps") != "_" and not tree._traits.has_projective_columns


def _follow_new_arc(tree: DependencyTree, number: int, old: Arc) -> None:
    """Change a word's arc in DEPS with its basic arc, and drop the confidence in the old one.

    If the basic arc stands for one from an empty node, a new label goes to that, and a new head
    replaces it.
    """
    if (new := _basic_arc(tree, number)) == old:
        return
    word = new_line(str(number), "_")
    word[MISC] = tree._cell(number, "misc")
    set_misc_value(word, "Confidence", None)
    if empty_head := misc_value(word, PRIMARY_HEAD):
        keeps_head, old = new.head == old.head, old._replace(head=empty_head)
        new = new._replace(head=empty_head) if keeps_head else new
        set_misc_value(word, PRIMARY_HEAD, empty_head if keeps_head else None)
    if word[MISC] != tree._cell(number, "misc"):
        tree._set_cell(number, "misc", word[MISC])
    if _has_enhanced_arcs(tree, number) and tree._head(number) >= 0:
        tree._set_cell(
            number, "deps", enhanced_arcs.following(tree._cell(number, "deps"), old, new)
        )


def _follow_new_tag(tree: DependencyTree, number: int, column: str) -> None:
    """Change the columns that the tree's format derives from each other."""
    tags = Tags(*(tree._cell(number, name) for name in Tags._fields))
    for name, value in zip(
        Tags._fields, registry.load(tree._traits.tag_editor)(column, tags), strict=True
    ):
        tree._set_cell(number, name, value)


def _reconnect(tree: DependencyTree) -> None:
    """Give their basic arcs to the words that new heads have cut off from the enhanced graph."""
    nodes = [line for line in lines_of(tree) if is_word(line) or is_empty_node(line)]
    for word in enhanced_arcs.reconnect(nodes, {node[ID] for node in nodes if node[DEPS] != "_"}):
        tree._set_cell(int(word[ID]), "deps", word[DEPS])


def _check_deps(tree: DependencyTree, cell: str) -> None:
    for arc in arcs_in(cell) if cell and not tree._traits.has_projective_columns else ():
        word, dot, _ = arc.head.partition(".")
        if word.isdecimal() and (len(word) > 9 or int(word) > len(tree)):
            raise tree._error(f"the head {arc.head} in DEPS is outside the sentence")
        if word.isdecimal() and dot and f"\n{arc.head}\t" not in f"\n{tree._lines(int(word))}":
            raise tree._error(f"the head {arc.head} in DEPS is no empty node of the sentence")


@locked
def assign(tree: DependencyTree, number: int, column: str, given: object) -> None:
    value = checked_text(given, column)
    if value == tree._cell(number, column):
        return
    if column == "form" and not value:
        raise tree._error("the form cannot be empty; use delete or splice_out")
    if column not in ("form", "lemma", "misc") and _WHITE_SPACE.search(value):
        raise tree._error(f"CoNLL allows no white space in the {column}: {value!r}")
    if column == "deps":
        _check_deps(tree, value)
    if column in ("form", "misc") and tree._pending_text is None:
        tree._pending_text = spacing.spacing_of(tree._lines(0), tokens_among(lines_of(tree)))
    old_arc = _basic_arc(tree, number)
    tree._set_cell(number, column, spelled(value, True) if value else "_")
    if column in Tags._fields and tree._traits.tag_editor:
        _follow_new_tag(tree, number, column)
    _follow_new_arc(tree, number, old_arc)


def features_cell(features: object) -> str:
    """Return FEATS for a dictionary, in the order that Universal Dependencies requires."""
    if not isinstance(features, Mapping):
        raise UsageError("give the features as a dictionary, or set feats to a string")
    for name, value in features.items():
        is_text = isinstance(name, str) and isinstance(value, str)
        if not is_text or not name or "=" in name or "|" in name + value:
            raise UsageError(f"a feature is two strings without |, not {name!r}: {value!r}")
    names = sorted(features, key=str.lower)
    return "|".join(f"{name}={features[name]}" if features[name] else name for name in names)


def above(tree: DependencyTree, number: int) -> list[int]:
    """Return a word's head, that one's head and so on.

    A cycle, as a parser may write, ends the list.
    """
    found = {number: None}
    while 0 < (number := tree._head(number)) <= len(tree) and number not in found:
        found[number] = None
    return [*found][1:]


def beneath(tree: DependencyTree, number: int) -> list[int]:
    """Return a word and all beneath it, each before its dependents."""
    found, pending = [], [number]
    while pending:
        found.append(pending.pop())
        pending += [word for word in tree._dependents(found[-1])[::-1] if word != number]
    return found


def _checked(tree: DependencyTree, head: int) -> int:
    if not 0 <= (number := index(head)) <= len(tree):
        raise tree._error(f"the head {number} is outside the sentence")
    return number


@locked
def set_head(tree: DependencyTree, number: int, given: int) -> None:
    head = _checked(tree, given)
    path = [head, *above(tree, head)] if head else []
    if number in path:
        raise tree._error(f"word {number} cannot depend on word {head}: that would make a cycle")
    old_arc = _basic_arc(tree, number)
    tree._set_head(number, head)
    _follow_new_arc(tree, number, old_arc)
    if _has_enhanced_arcs(tree, number) and not all(
        any(arc.head == str(tree._head(word)) for arc in arcs_in(tree._cell(word, "deps")))
        for word in path
    ):  # otherwise, the word is still reached along the basic arcs
        _reconnect(tree)


def _each(tree: DependencyTree, values: object, what: str) -> Sequence[object]:
    if isinstance(values, str) or not hasattr(values, "__iter__"):
        raise UsageError(f"give the {what} as a list, not as {type(values).__name__}")
    if len(listed := [*values]) != len(tree):
        raise tree._error(f"{counted(len(tree), 'word')} but {counted(len(listed), what[:-1])}")
    return listed


@locked
def set_heads(tree: DependencyTree, heads: object) -> None:
    """Set all heads at once, so that no step in between need be a tree. None is an unknown head."""
    numbers = []
    for head in _each(tree, heads, "heads"):
        if head is not None and not hasattr(head, "__index__"):
            raise UsageError(f"a head must be a number or None, not {type(head).__name__}")
        numbers.append(-1 if head is None else _checked(tree, head.__index__()))
    if faults := tree._with_arcs([max(head, 0) for head in numbers], tree.labels)._faults():
        raise faults[0]
    for number, new_head in enumerate(numbers, 1):
        old_arc = _basic_arc(tree, number)
        tree._set_head(number, new_head)
        _follow_new_arc(tree, number, old_arc)
    if any(_has_enhanced_arcs(tree, number) for number in range(1, len(tree) + 1)):
        _reconnect(tree)


@locked
def set_labels(tree: DependencyTree, labels: object) -> None:
    listed = _each(tree, labels, "labels")
    for target in tree.copy(), tree:  # the copy shows any fault
        for number, label in enumerate(listed, 1):
            assign(target, number, "label", label)


@locked
def rename(tree: DependencyTree, id: str | None) -> None:
    lines = tree._lines(0)
    if ENCODED in lines and id:  # there, the id is quoted
        lines, id = _NO_ID.sub(r"\1", lines), id.replace("%", "%25")
    line = f"# sent_id = {id}\n" if id else ""
    if found := _SENT_ID.search(lines):
        start, rest = found.start(), _SENT_ID.sub("", lines[found.end() :])
    else:  # below what belongs to the file, the document or the paragraph
        start = len(re.split(r"(?m)^(?!# *(?:newdoc|newpar|global\.))", lines, maxsplit=1)[0])
        rest = lines[start:]
    tree._set_lines(0, lines[:start] + line + rest)


@locked
def set_comments(tree: DependencyTree, comments: object) -> str | None:
    """Replace the comment lines, and return the sentence id that they give."""
    if isinstance(comments, str) or not hasattr(comments, "__iter__"):
        raise UsageError(f"give the comments as a list, not as {type(comments).__name__}")
    for line in (lines := [*comments]):
        if not (isinstance(line, str) and re.fullmatch("#[^\n\r\0]*", line)):
            raise tree._error(f"a comment is one line that begins with #, not {line!r}")
        if _COLUMNS_LINE.match(checked_text(line, "comment")) and line not in tree.comments:
            raise tree._error("`# global.columns` would change how the whole file is read")
    others = [line for line in tree._lines(0).split("\n")[:-1] if not line.startswith("#")]
    tree._set_lines(0, "".join(f"{line}\n" for line in lines + others))
    ids = [line.partition("=")[2].strip() for line in _SENT_ID.findall(tree._lines(0))]
    return (ids[-1] or None) if ids else None
