"""Carry out users' insertions, replacements and moves in a phrase-structure tree.

Like the edits in `node_editing.py`, each is done whole or not at all.
"""

from collections.abc import Iterable, Sequence
from operator import index as as_integer

from treeconv.errors import UsageError
from treeconv.notes import Notes, noting
from treeconv.trees import coindexing, editing, format_fields, grafting
from treeconv.trees.edit_arguments import checked_forms, checked_order, piece_offsets
from treeconv.trees.edit_lock import locked
from treeconv.trees.escapes import checked_text
from treeconv.trees.node_editing import (
    check_stays_at_root,
    kind_after,
    label_values,
    of_tree,
    remove_by,
    store_values,
)
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree


def top_of(new: object) -> Node:
    """Return the top node of whatever a user passes as a subtree."""
    if isinstance(new, str):
        new = Tree(new)
    if isinstance(new, Tree):
        new = new.root
    if not isinstance(new, Node):
        raise UsageError(f"expected brackets, a Node or a Tree, not {type(new).__name__}")
    if new.parent is not None:
        return new
    tops = [top for top in new.children if top.words or not top._is_metadata]
    if len(tops) != 1:
        raise new.tree._error(f"the tree has {len(tops)} nodes beneath its root; give one of them")
    return tops[0]


def position_among(parent: Node, sisters: Sequence[Node], index: int) -> int:
    """Return the position for the leaves of a new child that is to stand before `sisters[index]`.

    An index behind the last sister stands for the end of the phrase.
    """
    if index < len(sisters):
        return grafting.span_of(sisters[index])[0]
    if sisters:
        return max(grafting.span_of(sister)[1] for sister in sisters)
    return grafting.span_of(parent)[0]


def _child_position(parent: Node, index: object, moved: Node | None = None) -> int:
    """Return the position for the child with this index, which counts as in `list.insert`."""
    if parent.kind != "phrase":
        raise parent.tree._error(f"the leaf {parent.word!r} cannot have children")
    if not hasattr(index, "__index__"):
        raise UsageError(f"the index comes first, and is a number, not {type(index).__name__}")
    sisters = [child for child in parent.children if child != moved]
    number = as_integer(index)
    return position_among(parent, sisters, max(number + len(sisters) * (number < 0), 0))


def _place_beside(node: Node, is_after: bool) -> tuple[Node, int]:
    if node.parent is None:
        raise node.tree._error("the root has no sisters; use insert or move_to")
    return node.parent, grafting.span_of(node)[is_after]


def check_fits(top: Node, tree: Tree) -> None:
    """Refuse the leaves that only their own treebank's dialect knows as no words."""
    for leaf in top.walk():
        if leaf.kind != "empty" or leaf.category == "-NONE-":
            continue
        if leaf == editing.id_leaf(top.tree):
            raise tree._error(f"({leaf.label} …) holds a sentence's id, and cannot be copied")
        if not tree._traits.is_bracketed:
            raise tree._error(
                f"{tree.format or 'this tree'} has empty elements only beneath the tag -NONE-, "
                f"unlike ({leaf.label} {leaf.word})"
            )


def fit_leaves(copies: Iterable[Node]) -> None:
    """Read the tags and words of leaves that come from brackets as their new treebank does."""
    for leaf in copies:
        if leaf.kind != "word":
            continue
        if "-" in leaf.category[1:] and not leaf.function:
            store_values(leaf, label_values(leaf, leaf.category, keeps_category=False))
        if (kind := kind_after(leaf, {"word": leaf.word})) != "word":
            editing.store(leaf, {}, leaf._extra, kind)


def take_over_dialects(tree: Tree, source: Tree) -> None:
    """Let a tree in brackets be written in the dialects of its file that copied nodes need."""
    known = tree._document.dialects if tree._document else set()
    own = tree._meta.get("dialect", "").split(",")
    if new := [
        name for name in source._meta.get("dialect", "").split(",") if name in known - {*own}
    ]:
        tree._meta["dialect"] = ",".join(filter(None, own + new))


def _grafted(top: Node, parent: Node, position: int) -> list[Node]:
    check_fits(top, parent.tree)
    copies = grafting.graft(top, parent, position)
    take_over_dialects(parent.tree, top.tree)
    if top.tree._traits.is_bracketed and top.tree is not parent.tree:
        fit_leaves(copies)
    format_fields.editor_for(parent.tree).after_insertion(copies)
    return copies


def _insert(new: object, parent: Node, position: int, notes: Notes | None) -> Node:
    top = top_of(new)
    with noting(notes) as notes:
        source_chains = None if isinstance(new, str) else coindexing.chains_in(top.tree)
        copies = _grafted(top, parent, position)
        coindexing.follow_insertion(copies, source_chains, top.tree is parent.tree, notes)
    return copies[0]


@locked
def insert(parent: Node, index: object, new: object, notes: Notes | None) -> Node:
    return _insert(new, parent, _child_position(parent, index), notes)


@locked
def insert_beside(node: Node, new: object, is_after: bool, notes: Notes | None) -> Node:
    return _insert(new, *_place_beside(node, is_after), notes)


def take_over_edge(new: Node, old: Node) -> None:
    """Give a node the edge label of the one that it replaces, where labels stand on edges."""
    if not (new.function or new.tree._traits.is_bracketed):
        store_values(new, {"function": old.function})


@locked
def replace(node: Node, new: object, notes: Notes | None) -> Node:
    """Replace a subtree. A part of it that takes its place keeps its nodes and their links."""
    top, tree = top_of(new), node.tree
    if top == node:
        return node
    parent, position = _place_beside(node, False)
    check_stays_at_root(node)
    with noting(notes) as notes:
        if node in top.ancestors:

            def keep_only_top(old: Node) -> int:
                grafting.lift(top, old)
                take_over_edge(top, old)
                return grafting.excise(old, None)

            remove_by(node, keep_only_top, notes)
            return top
        source_chains = None if isinstance(new, str) else coindexing.chains_in(top.tree)
        copies = _grafted(top, parent, position)
        take_over_edge(copies[0], node)
        coindexing.follow_insertion(copies, source_chains, top.tree is tree, notes)
        remove_by(node, editing.delete, notes)
    return copies[0]


def _move(node: Node, parent: Node, position: int) -> None:
    old_parent, tree = node.parent, node.tree
    if old_parent is None or node == parent or node in parent.ancestors:
        raise tree._error("a node cannot go beneath itself")
    if old_parent != parent:
        check_stays_at_root(node)
        if len(old_parent.children) == 1:
            name = old_parent.category
            raise tree._error(f"{name} would be left without children: move it, or splice it out")
    grafting.move_subtree(node, parent, position)
    format_fields.editor_for(tree).after_reordering()


@locked
def move_to(node: Node, parent: object, index: object) -> None:
    new_parent = of_tree(node.tree, parent)
    place = len(new_parent.children) if index is None else index
    _move(node, new_parent, _child_position(new_parent, place, node))


@locked
def move_beside(node: Node, sister: object, is_after: bool) -> None:
    if (other := of_tree(node.tree, sister)) != node:
        _move(node, *_place_beside(other, is_after))


@locked
def reorder(tree: Tree, order: object) -> None:
    grafting.reorder(tree, checked_order(order, tree.leaves, "leaves"))
    format_fields.editor_for(tree).after_reordering()


@locked
def split(leaf: Node, given: Sequence[object]) -> list[Node]:
    tree, words = leaf.tree, checked_forms(given)
    if leaf.kind != "word" or leaf.parent is None:
        raise tree._error("only a word can be split")
    tree._check_room_for(len(words) - 1)
    offsets, (place,), old_word = tree.offsets, leaf.word_positions, leaf.word
    blank, pieces = Tree(), [leaf]
    blank._set(blank._add(0, old_word), leaf.category, leaf.function)
    blank._finish([1])
    for _ in words[1:]:
        pieces += _grafted(top_of(blank), leaf.parent, grafting.span_of(pieces[-1])[1])
    for piece, word in zip(pieces, words, strict=True):
        store_values(piece, {"word": word})
    format_fields.editor_for(tree).after_word_split(pieces)
    if offsets and all(piece.kind == "word" for piece in pieces):
        offsets[place : place + 1] = piece_offsets(old_word, offsets[place], words)
        tree._set_offsets(offsets)
    return pieces


@locked
def join(leaf: Node, given: object, word: object, notes: Notes | None) -> None:
    tree = leaf.tree
    following = of_tree(tree, given)
    if leaf.kind != "word" or following.kind != "word":
        raise tree._error("only words can be joined")
    offsets, (place,) = tree.offsets, leaf.word_positions
    if following.word_positions != [place + 1]:
        raise tree._error(f"{following.word!r} is not the word after {leaf.word!r}")
    if word is not None:
        joined = checked_text(word, "word")
    elif leaf._has_joined_lemma:
        forms = (each.word.removesuffix(f"-{each.lemma}") for each in (leaf, following))
        joined = "-".join(filter(None, ("".join(forms), leaf.lemma)))
    else:
        joined = leaf.word + following.word
    if not joined:
        raise tree._error("the word cannot be empty; use delete")
    remove_by(following, editing.delete, notes)
    store_values(leaf, {"word": joined})
    if offsets and leaf.kind == "word":
        offsets[place : place + 2] = [(offsets[place][0], offsets[place + 1][1])]
        tree._set_offsets(offsets)
