"""Keep <matches> and the attribute `discontinuous` of a TIGER sentence true through edits."""

import re

from treeconv.notes import Notes
from treeconv.trees.format_fields import FormatEditor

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

    def after_restructuring(self) -> None:
        if "graph@discontinuous" in self.tree._meta:
            self.tree._meta["graph@discontinuous"] = "false" if self.tree.is_continuous else "true"
        super().after_restructuring()
