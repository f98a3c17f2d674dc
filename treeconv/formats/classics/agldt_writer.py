"""Write the XML of the Ancient Greek and Latin Dependency Treebank."""

from collections.abc import Iterator
from itertools import count

from treeconv.formats.classics.morphology import agldt_tags
from treeconv.formats.classics.writing import Attributes, TokenWriter, set_attribute
from treeconv.formats.common.graphs import UNKNOWN, GraphNode
from treeconv.formats.common.ids import Ids
from treeconv.formats.io.output import Sink
from treeconv.notes import Notes
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import escaped_for_xml


def _word_ids(given: list[str]) -> list[str]:
    """Return an id for each word: its own, or if it has none, a number above all others."""
    numbers = (int(id) for id in given if id.isascii() and id.isdigit() and len(id) < 19)
    free, ids = count(max(numbers, default=0) + 1), dict[str, None]()
    for id in given:
        ids[str(next(free)) if id in ids or not id else id] = None
    return [*ids]


class AgldtWriter(TokenWriter):
    default_prolog = '<treebank version="1.5">'
    depth = 2
    attribute_order = "id", "form", "lemma", "postag", "relation", "cite", "head"
    sentence_attributes = "document_id", "subdoc", "span"
    token_attributes = "id", "cite", "artificial", "insertion_id", "gloss", "sg", "ref"

    def __init__(self, sink: Sink, format: str, notes: Notes) -> None:
        super().__init__(sink, format, notes)
        self.ids, self.highest = Ids(), 0

    def completed(self, sentence: DependencyTree, attributes: Attributes) -> Attributes:
        if sentence.document is not None and not self.is_own:
            attributes.setdefault("document_id", escaped_for_xml(str(sentence.document)))
        if (id := sentence.id) is None and self.is_copying:
            return attributes
        if id is None or not (self.is_copying or self.ids.is_free(id)):
            self.notes.count("sentence ids changed to be unique", id is not None)
            id = str(self.highest + 1)
        self.ids.add(id)
        self.highest = max(self.highest, int(id) if id.isdecimal() and len(id) < 19 else 0)
        attributes.pop("id", None)
        return {"id": escaped_for_xml(id)} | attributes

    def tokens(self, nodes: dict[str, GraphNode]) -> Iterator[str]:
        fields = [self.token_fields(node, "Inner") for node in nodes.values()]
        given = [attributes.get("id", "") for attributes, _ in fields]
        ids = dict(zip(nodes, _word_ids(given), strict=True)) | {"0": "0"}
        for (id, node), (attributes, others) in zip(nodes.items(), fields, strict=True):
            attributes["id"] = ids[id]
            set_attribute(attributes, "postag", tag := self.tag_of(node.line))
            upos, _, feats = agldt_tags(tag)
            self.count_lost_tags(node.line, upos, feats)
            if node.primary.head != UNKNOWN:
                attributes["head"] = ids[node.primary.head]
            elif not self.is_own or attributes.get("head") in ids.values():
                attributes["head"] = ""
            if node.is_empty and not attributes.get("artificial"):
                attributes["artificial"] = "elliptic"
            self.losses.drop("secondary arcs", len(node.secondary))
            yield from self.element("word", attributes, [self.inner_markup(others)])
