"""Carry out users' edits of a phrase-structure tree. Each is done whole or not at all.

An edit also changes what depends on it: indices, the kind of a leaf, the sentence's id, and what
the tree's format says about its nodes.
"""

import re
from collections.abc import Callable, Iterable

from treeconv.errors import UsageError
from treeconv.notes import Notes, noting
from treeconv.trees import coindexing, editing, format_fields
from treeconv.trees.edit_lock import locked
from treeconv.trees.escapes import checked_text
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

_INDEX = re.compile(r"(?:[-=][0-9]+)*")
_LABEL = re.compile(rf"(-.*|[^-=]+)(?:-(.+?))??({_INDEX.pattern})", re.DOTALL)
_AFTER_CATEGORY = re.compile(rf"(?:-(.+?))??({_INDEX.pattern})", re.DOTALL)
_LABEL_PARTS = ("category", "function", "index")
ROOT_LABELS = ("", "ROOT", "TOP", "VROOT")
# Any reader of brackets takes the first for a trace, and the second in a historical corpus.
_ALWAYS_A_TRACE = re.compile(r"\*(?:T|ICH|PRO|con|exp|pro|arb)\*(?:-.*)?")
_HISTORICAL_TRACE = re.compile(r"\*|\*[^*]+\*(?:-.*)?|\*-[0-9]+|0")
ROOT_METADATA = ("ID", "COMMENT", "META", "METADATA", "VERSION")


def refusal(node: Node, name: str, value: str) -> str | None:
    """Return why the node cannot have this value, or None if it can."""
    if node._parent_entry < 0:
        if value not in ROOT_LABELS if name == "category" else value:
            return (
                "the root is only a wrapper, named ROOT, TOP, VROOT or nothing; use insert_phrase"
            )
        return None
    if name == "word" and node.kind == "phrase":
        return "a phrase has no word of its own; set that of a leaf"
    if name in ("word", "category") and not value:
        return f"the {name} cannot be empty; use delete or splice_out"
    if name == "index" and not _INDEX.fullmatch(value):
        return f"an index looks like -1, =2 or -1=2, not {value!r}"
    if name == "index" and value and node.kind != "phrase" and not node._is_bare_trace:
        return "a leaf's index is part of its word or its tag, as in *T*-1"
    if name in ("lemma", "morph", "function") and value and node._is_metadata:
        return f"({node.label} …) is metadata about the sentence, and can have no {name}"
    return None


def _stored_values(node: Node, values: dict[str, str]) -> dict[str, str]:
    """Return what the tree must store for these values. See leaf_parts.pxd."""
    if node._is_bare_trace and values.keys() & _LABEL_PARTS:
        category, function, index = (values.get(name, getattr(node, name)) for name in _LABEL_PARTS)
        values = {name: value for name, value in values.items() if name not in _LABEL_PARTS}
        return values | {"category": (f"{category}-{function}" if function else category) + index}
    if "lemma" in values and node._has_joined_lemma:
        form = node.word.removesuffix(f"-{node.lemma}") if node.lemma else node.word
        return {"word": f"{form}-{values['lemma']}" if values["lemma"] else form}
    return values


def kind_after(node: Node, stored: dict[str, str]) -> str:
    """Return what a reader would take the node for, once it has these values."""
    if node.kind == "phrase" or not stored.keys() & {"category", "word"}:
        return node.kind
    old_tag, tree = node._stored("category"), node.tree
    tag, word = stored.get("category", old_tag), stored.get("word", node.word)
    if tag == "-NONE-" or node._is_metadata:
        return "empty"
    if not tree._traits.is_bracketed:
        return "word"
    if node._is_bare_trace:
        return "empty" if _HISTORICAL_TRACE.fullmatch(word) else "word"
    if tag == "CODE" or (
        _HISTORICAL_TRACE.fullmatch(word) and not (word == "0" and tag.startswith("NUM"))
    ):
        id_leaf = editing.id_leaf(tree)
        if _ALWAYS_A_TRACE.fullmatch(word) or (id_leaf and id_leaf.category == "ID"):
            return "empty"
    return "word"


def store_values(node: Node, values: dict[str, str]) -> None:
    """Give the node values that have been checked."""
    stored = {
        name: value
        for name, value in _stored_values(node, values).items()
        if value != node._stored(name)
    }
    if not stored:
        return
    tree = node.tree
    if "word" in stored and node._is_metadata and node == editing.id_leaf(tree):
        tree._id = stored["word"]
    editing.store(node, stored, format_fields.after_values(node, stored), kind_after(node, stored))
    if "word" in stored:
        format_fields.editor_for(tree).after_new_word()


@locked
def assign(node: Node, **given: object) -> None:
    """Check and set a node's values by name, and let the coindexed nodes follow."""
    values = {name: checked_text(value, name) for name, value in given.items()}
    values = {name: value for name, value in values.items() if value != getattr(node, name)}
    for name, value in values.items():
        if cause := refusal(node, name, value):
            raise node.tree._error(cause)
    if values.keys() <= {"lemma", "morph"}:
        store_values(node, values)
        return
    indices = coindexing.indices_of(node)
    store_values(node, values)
    if indices != coindexing.indices_of(node):
        with noting(None) as notes:
            coindexing.follow_assignment(node, indices, notes)
    coindexing.forget_dropped(node)


def label_parts(label: str, category: str = "") -> dict[str, str]:
    """Split a label.

    A `category` that has a hyphen of its own stays whole if the label keeps it.
    """
    if category and label.startswith(category):
        rest = _AFTER_CATEGORY.fullmatch(label, len(category))
        if rest:
            return dict(zip(_LABEL_PARTS, (category, *rest.groups("")), strict=True))
    found = _LABEL.fullmatch(label)
    return dict(zip(_LABEL_PARTS, found.groups("") if found else (label, "", ""), strict=True))


def label_values(node: Node, label: str, keeps_category: bool = True) -> dict[str, str]:
    """Return the values that give a node this whole label.

    A tag is split only where the treebank has functions on words.
    """
    tree = node.tree
    keeps_category &= not tree._traits.is_bracketed
    parts = label_parts(label, node.category if keeps_category else "")
    if node.kind != "phrase" and not node._is_bare_trace:
        parts["function" if parts["function"] else "category"] += parts.pop("index")
        if tree._traits.is_bracketed and "tag-functions" not in tree._meta.get("dialect", ""):
            parts = {"category": label, "function": ""}
    return parts


@locked
def relabel(node: Node, given: object) -> None:
    if (label := checked_text(given, "label")) != node.label:
        assign(node, **label_values(node, label))


def of_tree(tree: Tree, node: object) -> Node:
    if not isinstance(node, Node):
        raise UsageError(f"expected a Node, not {type(node).__name__}")
    if node.tree is not tree:
        raise tree._error("the node belongs to another tree")
    return node


def check_stays_at_root(node: Node) -> None:
    """Refuse to move metadata, which readers recognize by its label and its place."""
    if node.category in ROOT_METADATA and node._parent_entry == 0 and not node.words:
        raise node.tree._error(
            f"({node.label} …) is metadata about the sentence, and has to stay as it is beneath "
            "the root"
        )


def remove_by(node: Node, removal: Callable[[Node], int], notes: Notes | None) -> None:
    """Call a function that removes nodes and counts their secondary edges, and mend the rest."""
    node._entry  # noqa: B018 - it raises if the node has been removed
    tree = node.tree
    with noting(notes) as notes:
        chains, id_leaf = coindexing.chains_in(tree), editing.id_leaf(tree)
        format_editor = format_fields.editor_for(tree)
        format_editor.before_removal()
        edges = removal(node)
        if id_leaf and id_leaf.is_removed:
            tree._id = None
        format_editor.after_removal(notes)
        coindexing.follow_removal(tree, chains, notes)
        notes.count("secondary edges removed with their nodes", edges)


@locked
def delete(node: Node, notes: Notes | None) -> None:
    remove_by(node, editing.delete, notes)


@locked
def splice_out(node: Node, notes: Notes | None) -> None:
    if node.kind == "phrase":
        check_stays_at_root(node)
    remove_by(node, editing.splice_out, notes)


@locked
def reattach(node: Node, parent: object) -> None:
    old_parent = node.parent
    if (new_parent := of_tree(node.tree, parent)) != old_parent:
        check_stays_at_root(node)
    editing.reattach(node, new_parent)
    format_fields.editor_for(node.tree).after_restructuring()


@locked
def insert_phrase(tree: Tree, label: object, children: object) -> Node:
    parts = label_parts(checked_text(label, "label"))
    if isinstance(children, Node) or not isinstance(children, Iterable):
        children = [children]
    sisters = [of_tree(tree, child) for child in children]
    if not parts["category"]:
        raise tree._error("a new phrase needs a category")
    for sister in sisters:
        check_stays_at_root(sister)
    phrase = editing.insert_phrase(tree, sisters)
    assign(phrase, **parts)
    format_fields.editor_for(tree).after_restructuring()
    return phrase


@locked
def rename(tree: Tree, id: str | None) -> None:
    """Change the id also where a bracket file or an Alpino file has it."""
    if id_leaf := editing.id_leaf(tree):
        if not id:
            raise tree._error(f"the id stands in the leaf ({id_leaf.label} …): delete that")
        store_values(id_leaf, {"word": id})
    if "number" in tree._meta and tree._id is not None:
        del tree._meta["number"]
        if id and not re.search(r"[\s()]", id):
            tree._meta["number"] = f"{id}\t"
    if tree._meta.get("sentence") == "file":
        tree._meta["sentence"] = "sentid"
    tree._is_edited = True
