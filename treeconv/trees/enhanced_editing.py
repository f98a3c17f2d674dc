"""Carry out users' edits of the enhanced graph of a dependency tree: its arcs and empty nodes."""

from treeconv.notes import Notes, noting
from treeconv.trees.conllu_lines import DEPREL, DEPS, HEAD, ID, is_empty_node, is_word, new_line
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.edit_lock import locked
from treeconv.trees.enhanced_arcs import Arc, arcs_in, deps_cell, reachable, repeats
from treeconv.trees.escapes import checked_text
from treeconv.trees.revision import Revision, checked_form, checked_label
from treeconv.trees.words import Word, word_view


def secondary(word: Word) -> list[tuple[str, Word | str | None]]:
    tree = word.tree
    if tree._traits.has_projective_columns:
        return []

    def head_of(arc: Arc) -> Word | str | None:
        is_a_word = arc.head.isdecimal() and len(arc.head) < 10 and 0 < int(arc.head) <= len(tree)
        return (
            word_view(tree, int(arc.head)) if is_a_word else None if arc.head == "0" else arc.head
        )

    basic = Arc(str(tree._head(word.number)), word.label)
    arcs = arcs_in(tree._cell(word.number, "deps"))
    return [(arc.label, head_of(arc)) for arc in arcs if not repeats(arc, basic)]


def _with_graph(tree: DependencyTree) -> Revision:
    """Return a revision in which the basic arcs are the enhanced graph, unless there is one."""
    if tree._traits.has_projective_columns:
        raise tree._error(f"{tree.format} has no enhanced arcs: convert it to CoNLL-U")
    revision = Revision(tree)
    for word in () if revision.has_enhanced_graph else filter(is_word, revision.old_nodes):
        word[DEPS] = deps_cell([Arc(word[HEAD], word[DEPREL])] if word[HEAD] != "_" else [])
    return revision


def _empty_node_id(revision: Revision, given: object) -> str:
    id = checked_text(given, "ID")
    if id not in revision.by_id or not is_empty_node(revision.by_id[id]):
        raise revision.tree._error(f"the sentence has no empty node {id}")
    return id


def _arc(revision: Revision, label: object, head: object) -> Arc:
    if isinstance(head, str):
        return Arc(_empty_node_id(revision, head), checked_label(label))
    return Arc("0" if head is None else revision.line(head)[ID], checked_label(label))


@locked
def add_secondary(word: Word, label: object, head: object) -> None:
    revision = _with_graph(word.tree)
    line, arc = revision.line(word), _arc(revision, label, head)
    if arc.head == line[ID]:
        raise word.tree._error("a word cannot be its own head")
    line[DEPS] = deps_cell([*arcs_in(line[DEPS]), arc])
    revision.commit(Notes())


@locked
def remove_secondary(word: Word, label: object, head: object) -> None:
    revision = Revision(word.tree)
    line, arc = revision.line(word), _arc(revision, label, head)
    if arc not in arcs_in(line[DEPS]):
        raise word.tree._error(f"the word {word.form!r} has no arc {':'.join(arc)} in DEPS")
    connected = reachable(revision.old_nodes)
    line[DEPS] = deps_cell(other for other in arcs_in(line[DEPS]) if other != arc)
    if reachable(revision.old_nodes) != connected:
        raise word.tree._error(f"no enhanced arc would lead to {word.form!r}; add another first")
    revision.commit(Notes())


@locked
def insert_empty_node(
    tree: DependencyTree, after: object, form: object, head: object, label: object
) -> str:
    revision = _with_graph(tree)
    line = new_line(f"{revision.new_id()}.1", checked_form(form))
    line[DEPS] = deps_cell([_arc(revision, label, head)])
    revision.below.setdefault("0" if after is None else revision.line(after)[ID], []).append(line)
    revision.commit(Notes())
    return line[ID]


@locked
def remove_empty_node(tree: DependencyTree, id: object, notes: Notes | None) -> None:
    revision = Revision(tree)
    with noting(notes) as notes:
        revision.commit(notes, [_empty_node_id(revision, id)])
