"""Carry out users' edits of the indices and secondary edges of a phrase-structure tree."""

from collections.abc import Sequence

from treeconv.errors import UsageError
from treeconv.notes import Notes, noting
from treeconv.trees import coindexing, format_fields, grafting
from treeconv.trees.edit_lock import locked
from treeconv.trees.escapes import checked_text
from treeconv.trees.node_editing import of_tree
from treeconv.trees.nodes import Node


@locked
def coindex(node: Node, others: Sequence[object], notes: Notes | None) -> int:
    tree = node.tree
    nodes = [*dict.fromkeys([node, *(of_tree(tree, other) for other in others)])]
    if len(nodes) < 2:
        raise UsageError("give one or more other nodes to coindex with this one")
    if any(each.parent is None or each._is_metadata for each in nodes):
        raise tree._error("the root and a sentence's metadata can have no index")
    with noting(notes) as notes:
        return coindexing.link(nodes, notes)


@locked
def add_secondary(node: Node, function: object, parent: object) -> None:
    tree, label = node.tree, checked_text(function, "function")
    above = of_tree(tree, parent)
    if node.parent is None or node == above:
        raise tree._error("a secondary edge leads from a node beneath the root to another node")
    if (label, above) not in node.secondary:
        grafting.add_secondary(node, above, label)


@locked
def remove_secondary(node: Node, function: object, parent: object) -> None:
    tree, label = node.tree, checked_text(function, "function")
    if (label, above := of_tree(tree, parent)) not in node.secondary:
        raise tree._error(f"the node has no secondary edge {label!r} to that parent")
    editor = format_fields.editor_for(tree)
    editor.before_removal()
    grafting.remove_secondary(node, above, label)
    editor.after_removal(Notes())
