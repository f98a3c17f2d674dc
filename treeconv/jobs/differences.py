"""Say in words how two trees differ."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from treeconv.formats.registry import DISCONTINUOUS_BRACKETS
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

_SHOWN_WORDS = 6
_VALUES = ("kind", "word", "category", "function", "lemma", "morph", "index", "id")
# The writer adds these to XML that lacks them, and spells the declaration for UTF-8.
_ADDED_MARKUP = re.compile(r"<\?xml\s[^>]*\?>|</(?:body|corpus|alpino)>")


def _named(tree: Tree, node: Node) -> str:
    if node.parent is None:
        return "the root"
    if node.kind != "phrase":
        return f"the {'word' if node.kind == 'word' else 'empty element'} {node.word!r}"
    leaves = tree.leaves
    words = [leaves[position].word for position in node.positions[: _SHOWN_WORDS + 1]]
    shown = " ".join(words[:_SHOWN_WORDS]) + (" ..." if len(words) > _SHOWN_WORDS else "")
    return f"the phrase {node.category} over {shown!r}"


def _changes(was: dict[str, str], now: dict[str, str]) -> Iterator[str]:
    for key in was | now:
        name = f"attribute {key[1:]}" if key.startswith("@") else key
        if key not in now:
            yield f"its {name} {was[key]!r} is lost"
        elif key not in was:
            yield f"it has gained the {name} {now[key]!r}"
        elif was[key] != now[key]:
            yield f"its {name} was {was[key]!r}, and came back as {now[key]!r}"


def _sentence_fields(tree: Tree) -> dict[str, str]:
    has_gained_gap = not (tree._traits.holds_gaps or tree.is_continuous)  # through an edit
    format = DISCONTINUOUS_BRACKETS if has_gained_gap else tree.format or ""
    fields = {"id": tree.id or "", "format": format} | tree._meta
    if tree._traits.is_xml:
        for key in fields.keys() & {"before", "after"}:
            fields[key] = " ".join(_ADDED_MARKUP.sub("", fields[key]).split())
    names = {"before": "text above", "after": "text below"}
    return {names.get(key, key): v for key, v in fields.items() if v or key not in names}


def _node_fields(tree: Tree, node: Node) -> dict[str, str]:
    fields = {name: value for name in _VALUES if (value := getattr(node, name))}
    if node._rank:
        fields["place among its siblings"] = str(node._rank)
    if node.parent is not None:
        fields["parent"] = _named(tree, node.parent)
    edges = (edge for edge in tree._secondary_edges() if edge[0] == node)
    for number, (_, parent, function, extra, rank) in enumerate(edges, 1):
        details = [function or "--", f"to {_named(tree, parent)}"]
        details += [f"at {rank}"] if rank else []
        details += (f"{key}={value}" for key, value in sorted(extra.items()))
        fields[f"secondary edge {number}"] = " ".join(details)
    return fields | node._extra


def difference(before: Tree | None, after: Tree | None) -> str | None:
    """Describe the first difference between two trees, or return None if they say the same."""
    if before is None or after is None:
        return "the sentence is lost" if after is None else "a sentence was added"
    was, now = before._contents(), after._contents()
    if was[0] != now[0]:
        for change in _changes(_sentence_fields(before), _sentence_fields(after)):
            return f"the sentence: {change}"
    if was[1:] == now[1:]:
        return None
    for old, new in zip_longest(before.nodes[:-1], after.nodes[:-1]):
        if old is None or new is None:
            return f"{_named(after, new)} was added" if new else f"{_named(before, old)} is lost"
        for change in _changes(_node_fields(before, old), _node_fields(after, new)):
            return f"{_named(before, old)}: {change}"
    for change in _changes(_node_fields(before, before.root), _node_fields(after, after.root)):
        return f"the root: {change}"
    return "its nodes came back in another arrangement"
