"""Keep the <sentence> element and the `index` attributes of an Alpino tree true through edits."""

import re
from html import escape

from treeconv.notes import Notes
from treeconv.trees import editing
from treeconv.trees.escapes import escaped_for_xml
from treeconv.trees.format_fields import FormatEditor
from treeconv.trees.nodes import Node

_SENTENCE_ELEMENT = re.compile(r"(<sentence\b[^>]*(?<!/)>)[^<]*")


class AlpinoEditor(FormatEditor):
    def tag_attribute(self, lacking: list[str]) -> str:
        return "pos" if "pt" in lacking else "pt"

    def _indexed_nodes(self) -> set[Node]:
        """Return the nodes that have secondary edges, and therefore an index."""
        return {edge[0] for edge in self.tree._secondary_edges()}

    def before_removal(self) -> None:
        self._indexed_before = self._indexed_nodes()

    def after_removal(self, notes: Notes) -> None:
        for node in self._indexed_before - self._indexed_nodes():
            if not node.is_removed:
                fields = {key: value for key, value in node._extra.items() if key != "@index"}
                editing.store(node, {}, fields, node.kind)
        self.after_new_word()
        super().after_removal(notes)

    def after_insertion(self, nodes: list[Node]) -> None:
        """Leave it to the writer to give indices. A new word has its tag where the others do."""
        lacks_pt = "pt" in self.attributes_lacking_in_words(nodes)
        for node in nodes:
            fields = {key: value for key, value in node._extra.items() if key != "@index"}
            if lacks_pt and node.word and not fields:
                fields["Lacks"] = "pt"
            editing.store(node, {}, fields, node.kind)
        super().after_insertion(nodes)

    def after_new_word(self) -> None:
        meta = self.tree._meta
        if _SENTENCE_ELEMENT.search(meta.get("Inner", "")):
            words = " ".join(escaped_for_xml(leaf.word) for leaf in self.tree.leaves if leaf.word)
            meta["Inner"] = _SENTENCE_ELEMENT.sub(
                lambda element: element[1] + escape(words, quote=False), meta["Inner"], count=1
            )
