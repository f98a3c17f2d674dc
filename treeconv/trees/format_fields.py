"""Keep true through edits what a tree's format says beside labels and words.

These fields are in a node's `extra` and in the tree's `_meta`; docs/encodings.md lists them.
"""

import re

from treeconv.formats import registry
from treeconv.notes import Notes
from treeconv.trees.escapes import join_fields, split_fields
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
_ID_NUMBER = re.compile(r"[0-9]{1,9}\Z")


class FormatEditor:
    """Follows one edit of a tree. A format subclasses it if it has fields that edits outdate."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    def tag_attribute(self, lacking: list[str]) -> str:
        """Return the XML attribute that holds the tag of a word without the `lacking` ones."""
        return "pos"

    def attributes_lacking_in_words(self, new_nodes: list[Node]) -> list[str]:
        """Return the XML attributes that the first of the other words has been written without."""
        new = {*new_nodes}
        old_word = next((leaf for leaf in self.tree.leaves if leaf.word and leaf not in new), None)
        return old_word._extra.get("Lacks", "").split(",") if old_word else []

    def before_removal(self) -> None:
        """Note what `after_removal` will need to know of the tree as it was."""

    def after_removal(self, notes: Notes) -> None:
        self.after_restructuring()

    def after_insertion(self, nodes: list[Node]) -> None:
        """Fit new nodes to the tree. They may have the fields of the nodes that they copy."""
        self.after_reordering()

    def after_joining(self, nodes: list[Node], notes: Notes) -> None:
        """Fit the nodes of another sentence to the tree, at whose end they have been put."""
        self.after_insertion(nodes)

    def after_word_split(self, pieces: list[Node]) -> None:
        """Treat the new words behind the first as parts of what that one was."""

    def after_reordering(self) -> None:
        self.after_new_word()
        self.after_restructuring()

    def after_new_word(self) -> None:
        """Renew whatever repeats the sentence's words."""

    def after_restructuring(self) -> None:
        """Renew whatever depends on which phrases there are, and on their gaps."""
        renew_phrase_order(self.tree)


def editor_for(tree: Tree) -> FormatEditor:
    editor_class: type[FormatEditor] = FormatEditor
    if tree._traits.editor:
        editor_class = registry.load(tree._traits.editor)
    return editor_class(tree)


def after_values(node: Node, values: dict[str, str]) -> dict[str, str]:
    """Return the node's fields without what they say of the values that it is about to lose."""
    fields = node._extra
    if not fields:
        return fields
    for name, value in values.items():
        lacking = fields.get("Lacks", "").split(",")
        attributes = _ATTRIBUTES.get(name, ())
        if name == "category" and node.kind != "phrase":
            attributes = (editor_for(node.tree).tag_attribute(lacking),)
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


def renew_phrase_order(tree: Tree) -> None:
    """Renew the order of the phrases in the file, which is kept unless their numbers give it."""
    meta = tree._meta
    if "order" in meta:
        ids = [node.id for node in tree.nodes if node.kind == "phrase" and node.id]
        places = {id: place for place, id in enumerate(split_fields(meta.pop("order")))}
        ids.sort(key=lambda id: places.get(id, len(places)))
        numbers = [int(found[0]) for id in ids if (found := _ID_NUMBER.search(id))]
        if len(ids) > 1 and (len(numbers) < len(ids) or numbers != sorted({*numbers})):
            meta["order"] = join_fields(dict.fromkeys(ids, ""))
