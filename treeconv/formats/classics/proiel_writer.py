"""Write PROIEL XML."""

import re
from collections.abc import Iterator
from itertools import count

from treeconv.formats.classics.morphology import proiel_morphology, proiel_tags
from treeconv.formats.classics.writing import Attributes, TokenWriter, set_attribute, start_tag
from treeconv.formats.common.graphs import UNKNOWN, GraphNode
from treeconv.formats.common.ids import Ids
from treeconv.formats.common.xml_frame import escaped, start_of
from treeconv.formats.io.output import Sink
from treeconv.notes import Notes
from treeconv.trees.conllu_lines import FEATS, UPOS
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

_IN_FILE, _IN_SOURCE = 1, 2  # how many elements are open there
_SOURCE = '<source id="treebank" language="und">\n<title/>\n<citation-part/>'
_SORTS = {"VERB": "V", "AUX": "V", "_": "V", "CCONJ": "C"}  # by UPOS; any other is a pronoun
_NUMBER = re.compile(r"[0-9]+")
_FIRST_NEW_ID = 900_000_001  # so that the tokens further down in the file can keep theirs
_START_TAG = re.compile(r"<[^>]*>")


class _Numbers:
    """Keeps the ids of an output's sentences, or of its tokens, unique numbers."""

    def __init__(self, what: str, notes: Notes) -> None:
        self.what, self.notes, self.taken = what, notes, Ids()
        self.free = {False: count(1), True: count(_FIRST_NEW_ID)}

    def take(self, id: str | None, is_own: bool, may_repeat: bool) -> str:
        if not id or not (may_repeat or (_NUMBER.fullmatch(id) and self.taken.is_free(id))):
            self.notes.count(f"{self.what} ids changed to be unique numbers", bool(id))
            id = next(filter(self.taken.is_free, map(str, self.free[is_own])))
        self.taken.add(id)
        return id


class ProielWriter(TokenWriter):
    """Puts each sentence into its own <source> and <div>, whichever sentences it is given."""

    default_prolog = '<proiel schema-version="2.0">'
    depth = 3
    holds_text = True
    attribute_order = (
        *("id", "form", "empty-token-sort", "citation-part", "lemma", "part-of-speech"),
        *("morphology", "head-id", "relation"),
    )
    sentence_attributes = "status", "presentation-before", "presentation-after"
    token_attributes = (
        *("id", "empty-token-sort", "citation-part", "morphology", "information-status"),
        *("antecedent-id", "contrast-group", "foreign-ids"),
        *("presentation-before", "presentation-after"),
    )

    def __init__(self, sink: Sink, format: str, notes: Notes) -> None:
        super().__init__(sink, format, notes)
        self.sentence_ids, self.token_ids = _Numbers("sentence", notes), _Numbers("token", notes)
        self.open_source: object = None
        self.open_div: object = None

    def put_frame(self, sentence: Sentence | None, header: str = "") -> None:
        document = sentence._document if sentence is not None and self.is_own else None
        header = document.header if document is not None else ""
        start = start_of(header, "source")
        if self._open is None:
            self._open, self._header = [], header[:start]
            self._put_prolog(self._header)
        elif header and self.is_new_document and _tables(header[:start]) != _tables(self._header):
            self.notes.count("XML headers of further files dropped, as one document has only one")
        if sentence is None:
            return
        meta = sentence._meta
        self._put_markup(self._after, _IN_FILE)
        self._put_markup(meta.get("before", ""), _IN_FILE)
        self._after = meta.get("after", "")
        if self._enters(_IN_FILE, document is not self.open_source):
            self._put_markup(header[start:] or _SOURCE)
        title = escaped(str(sentence.document or ""))
        div = meta.get("div", f"\n<div>\n<title>{title}</title>")
        if self._enters(_IN_SOURCE, div != self.open_div):
            self._put_markup(div.partition("\n")[2])
        self.open_source, self.open_div = document, div

    def _enters(self, depth: int, is_another: bool) -> bool:
        """Return whether an element must be opened at this depth. If so, close what is there."""
        assert self._open is not None
        if is_another and len(self._open) > depth:
            self._put_markup(f"</{self._open[depth]}>", depth)
        return len(self._open) <= depth

    def completed(self, sentence: DependencyTree, attributes: Attributes) -> Attributes:
        has_heads = any(head is not None for head in sentence.heads)
        status = attributes.get("status")
        if "parsed" in sentence._meta or not (self.is_own or status == "reviewed"):
            attributes["status"] = "annotated" if has_heads else "unannotated"
        if sentence.id is None and self.is_own:
            return attributes
        attributes.pop("id", None)
        return {
            "id": self.sentence_ids.take(sentence.id, self.is_own, self.is_copying)
        } | attributes

    def tokens(self, nodes: dict[str, GraphNode]) -> Iterator[str]:
        names = "Inner", "SpaceAfter", "SlashOrder"
        fields = {id: self.token_fields(node, *names) for id, node in nodes.items()}
        ids, slashes = self._ids(nodes, fields), {id: list[Attributes]() for id in nodes}
        for id, node in nodes.items():
            for head, label in node.secondary:
                self.losses.drop("secondary arcs from the root", head not in nodes)
                slash = {"target-id": ids[id], "relation": "_"}
                set_attribute(slash, "relation", label)
                slashes.get(head, []).append(slash)
        for id, node in nodes.items():
            attributes, others = fields[id]
            attributes |= {"id": ids[id]} if ids else {}
            self._describe(node, attributes, others.get("SpaceAfter") != "No")
            if node.primary.head in ids:
                attributes["head-id"] = ids[node.primary.head]
            elif node.primary.head != UNKNOWN:
                attributes.pop("head-id", None)
                attributes.setdefault("relation", "")
            elif "relation" in attributes and "head-id" not in attributes:  # it would be a root
                self.losses.drop("labels of words without a head", bool(attributes.pop("relation")))
            if order := others.get("SlashOrder"):
                places = {target: place for place, target in enumerate(order.split(","))}
                slashes[id].sort(key=lambda slash: places.get(slash["target-id"], len(places)))
            content = [f"{start_tag('slash', slash)}/>" for slash in slashes[id]]
            yield from self.element("token", attributes, [*content, self.inner_markup(others)])

    def _ids(
        self, nodes: dict[str, GraphNode], fields: dict[str, tuple[Attributes, Attributes]]
    ) -> dict[str, str]:
        """Return the id of each token. If none has had one, and none needs one, they get none."""
        given = {id: attributes.get("id") for id, (attributes, _) in fields.items()}
        has_arcs = any(node.primary.head in nodes or node.secondary for node in nodes.values())
        if self.is_own and not (has_arcs or any(given.values())):
            return {}
        ids, in_sentence = {}, set()
        for id, old in given.items():
            may_repeat = self.is_copying and old not in in_sentence
            ids[id] = self.token_ids.take(old, self.is_own, may_repeat)
            in_sentence.add(ids[id])
        return ids

    def _describe(self, node: GraphNode, attributes: Attributes, is_spaced: bool) -> None:
        """Add the attributes for a token's tags, its kind, and what follows it in the text."""
        line = node.line
        set_attribute(attributes, "part-of-speech", tag := self.tag_of(line))
        if morphology := proiel_morphology(line[FEATS]):
            attributes["morphology"] = morphology
        upos, _, feats = proiel_tags(tag, morphology)
        self.count_lost_tags(line, upos, feats)
        if node.is_empty and not attributes.get("empty-token-sort"):
            attributes["empty-token-sort"] = _SORTS.get(line[UPOS], "P")
        elif is_spaced and not node.is_empty:
            attributes["presentation-after"] = attributes.pop("presentation-after", "") + " "


def _tables(header: str) -> list[str]:
    """Return the tags of a file's header behind <proiel>, which only says when it was exported."""
    return _START_TAG.findall(header[start_of(header, "annotation") :])
