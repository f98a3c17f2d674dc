"""Keep <matches> and the attribute `discontinuous` of a TIGER sentence true through edits."""

import re

from treeconv.notes import Notes
from treeconv.trees import editing
from treeconv.trees.format_fields import FormatEditor
from treeconv.trees.nodes import Node

_MATCHES = re.compile(r"<matches\b.*?</matches\s*>", re.DOTALL)
_NODE_REFERENCE = re.compile(r"""\b(?:subgraph|idref)\s*=\s*["']([^"']*)""")


class TigerEditor(FormatEditor):
    def after_removal(self, notes: Notes) -> None:
        meta = self.tree._meta
        if matches := _MATCHES.search(meta.get("Inner", "")):
            if {*_NODE_REFERENCE.findall(matches[0])} - {node.id for node in self.tree.nodes}:
                meta["Inner"] = meta["Inner"].replace(matches[0], "")
                notes.count("<matches> removed with a node that they name")
            if not meta["Inner"]:
                del meta["Inner"]
        super().after_removal(notes)

    def after_insertion(self, nodes: list[Node]) -> None:
        """An edge leads to each new node. A new word lacks the attributes that the others lack."""
        lacking = self.attributes_lacking_in_words(nodes)
        for node in nodes:
            fields = node._extra
            if node._parent_entry:
                fields.pop("Loose", None)
            absent = [
                name for name in ("lemma", "morph") if name in lacking and not getattr(node, name)
            ]
            if absent and node.word and not fields:
                fields["Lacks"] = ",".join(absent)
            editing.store(node, {}, fields, node.kind)
        super().after_insertion(nodes)

    def after_restructuring(self) -> None:
        if "graph@discontinuous" in self.tree._meta:
            self.tree._meta["graph@discontinuous"] = "false" if self.tree.is_continuous else "true"
        super().after_restructuring()
