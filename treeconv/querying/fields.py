"""The fields of a node by name, as `--column NAME.FIELD` and rewriting rules give them."""

import re

from treeconv.querying.goals import FIELDS, IN_MISC, OTHER_FIELD_NAMES
from treeconv.trees.nodes import Node
from treeconv.trees.words import Word

NODE_FIELDS = (*FIELDS, "deps", "misc")
# The attribute of a Word for each field that it names otherwise.
WORD_ATTRIBUTES = {"function": "label", "word": "form", "morph": "feats"}
_FEATURE = re.compile(r"[A-Z][\w\[\]]*|misc\.[^\s|=]+")


def field_named(name: str) -> str | None:
    """Return the field that a name stands for, or None. A feature such as Case is one too."""
    field = OTHER_FIELD_NAMES.get(name, name)
    return field if field in NODE_FIELDS or _FEATURE.fullmatch(field) else None


def items_of(text: str) -> dict[str, str]:
    """Return the items of a text such as `Case=Nom|Number=Sing`."""
    return dict(item.partition("=")[::2] for item in text.split("|") if item)


def value_of(node: Node | Word, field: str) -> str:
    """Return the value that a pattern would test, or "" if this kind of node has no such field."""
    if field.startswith(IN_MISC):
        return items_of(value_of(node, "misc")).get(field.removeprefix(IN_MISC), "")
    if field not in NODE_FIELDS:
        return items_of(value_of(node, "morph")).get(field) or value_of(node, IN_MISC + field)
    if isinstance(node, Word):
        if field in ("category", "kind"):
            return (node.xpos or node.upos) if field == "category" else "word"
        return getattr(node, WORD_ATTRIBUTES.get(field, field), "")
    if field == "misc":
        return "" if node.confidence is None else f"Confidence={node._extra['Confidence']}"
    if field == "xpos":
        return "" if node.kind == "phrase" else node.category
    return getattr(node, field, "")
