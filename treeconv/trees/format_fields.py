"""Keep true through edits what a tree's format says beside labels and words.

These fields are in a node's `extra` and in the tree's `_meta`; docs/encodings.md lists them.
"""

import re
from html import escape

from treeconv.notes import Notes
from treeconv.trees import editing
from treeconv.trees.escapes import join_fields, spelled_for_xml, split_fields
from treeconv.trees.nodes import Node
from treeconv.trees.phrases import Tree

# What a file has said of a value, and must not say of a new one: XML attributes that were empty or
# missing, and a bracket dialect's spelling.
_ATTRIBUTES = {
    "category": ("cat",),
    "function": ("rel",),
    "lemma": ("lemma",),
    "morph": ("morph", "postag"),
}
_SPELLINGS = {
    "word": ("Spelling",),
    "function": ("edge@label", "edgeLacks", "Loose"),
    "lemma": ("Features",),
    "morph": ("Features",),
}
_ALPINO_SENTENCE = re.compile(r"(<sentence\b[^>]*(?<!/)>)[^<]*")
_MATCHES = re.compile(r"<matches\b.*?</matches\s*>", re.DOTALL)
_NODE_REFERENCE = re.compile(r"""\b(?:subgraph|idref)\s*=\s*["']([^"']*)""")
_ID_NUMBER = re.compile(r"[0-9]{1,9}\Z")


def after_values(node: Node, values: dict[str, str]) -> dict[str, str]:
    """Return the node's fields without what they say of the values that it is about to lose."""
    fields = node._extra
    if not fields:
        return fields
    for name, value in values.items():
        lacking = fields.get("Lacks", "").split(",")
        attributes = _ATTRIBUTES.get(name, ())
        if name == "category" and node.kind != "phrase":
            attributes = ("pos",) if node.tree.format != "alpino" or "pt" in lacking else ("pt",)
        outdated = "Raw", "Escaped", *_SPELLINGS.get(name, ()), *(f"@{a}" for a in attributes)
        for key in (*outdated, "Spelling") if node.kind == "phrase" else outdated:
            fields.pop(key, None)
        fields["Lacks"] = ",".join(each for each in lacking if each not in (*attributes, ""))
        if not fields["Lacks"]:
            del fields["Lacks"]
        if name == "lemma" and "Inside" in fields:  # a tab stands for the lemma
            if not value:
                fields["Inside"] = re.sub(r" ?\([^\s()]+ \t\)", "", fields["Inside"])
            elif "\t" not in fields["Inside"]:
                fields["Inside"] += " (lemma \t)"
    return fields


def renew_alpino_sentence(tree: Tree) -> None:
    """Put the current words into a <sentence> element that was kept as text."""
    if tree.format == "alpino" and _ALPINO_SENTENCE.search(tree._meta.get("Inner", "")):
        words = " ".join(spelled_for_xml(leaf.word) for leaf in tree.leaves if leaf.word)
        tree._meta["Inner"] = _ALPINO_SENTENCE.sub(
            lambda element: element[1] + escape(words, quote=False), tree._meta["Inner"], count=1
        )


def shared_nodes(tree: Tree) -> set[Node]:
    """Return the nodes of an Alpino tree that have secondary edges, and therefore an index."""
    return {edge[0] for edge in tree._secondary_edges()} if tree.format == "alpino" else set()


def follow_removal(tree: Tree, shared_before: set[Node], notes: Notes) -> None:
    for node in shared_before - shared_nodes(tree):
        if not node.is_removed:
            fields = {key: value for key, value in node._extra.items() if key != "@index"}
            editing.store(node, {}, fields, node.kind)
    renew_alpino_sentence(tree)
    if tree.format == "tiger" and (matches := _MATCHES.search(tree._meta.get("Inner", ""))):
        if {*_NODE_REFERENCE.findall(matches[0])} - {node.id for node in tree.nodes}:
            tree._meta["Inner"] = tree._meta["Inner"].replace(matches[0], "")
            notes.count("<matches> removed with a node that they name")
        if not tree._meta["Inner"]:
            del tree._meta["Inner"]
    follow_structure(tree)


def follow_structure(tree: Tree) -> None:
    """Renew what depends on which phrases there are, and on their gaps."""
    meta = tree._meta
    if "graph@discontinuous" in meta:
        meta["graph@discontinuous"] = "false" if tree.is_continuous else "true"
    if "order" in meta:  # of the phrases in the file, unless their numbers give it
        ids = [node.id for node in tree.nodes if node.kind == "phrase" and node.id]
        places = {id: place for place, id in enumerate(split_fields(meta.pop("order")))}
        ids.sort(key=lambda id: places.get(id, len(places)))
        numbers = [int(found[0]) for id in ids if (found := _ID_NUMBER.search(id))]
        if len(ids) > 1 and (len(numbers) < len(ids) or numbers != sorted({*numbers})):
            meta["order"] = join_fields(dict.fromkeys(ids, ""))
