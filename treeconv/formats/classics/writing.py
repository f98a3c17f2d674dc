"""What the writers of PROIEL XML and AGLDT XML share. `tokens.pyx` says how a tree holds them."""

import re
from collections.abc import Collection, Iterable

from treeconv.formats.classics.tokens import RESERVED_COMMENTS
from treeconv.formats.common.dependency_losses import DependencyLosses
from treeconv.formats.common.graphs import GraphNode, graph_of
from treeconv.formats.common.xml_frame import NAME, FramedWriter, attribute, checked
from treeconv.formats.io.output import Sink
from treeconv.notes import Notes
from treeconv.trees.conllu_lines import FEATS, FORM, LEMMA, MISC, PRIMARY_HEAD, UPOS, XPOS, Line
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.escapes import escaped_for_xml, split_fields, unspelled
from treeconv.trees.sentence import Sentence

Attributes = dict[str, str]
INDENT = "  "
_COMMENT = re.compile(r"# ?(@?)([^\s=]+) *= ?(.*)")
_DERIVED_COMMENT = re.compile(r"# ?(?:sent_id|newdoc)\b")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def start_tag(name: str, attributes: Attributes) -> str:
    """Return an element's start tag without its end."""
    return f"<{name}{''.join(attribute(*pair) for pair in attributes.items())}"


def set_attribute(attributes: Attributes, name: str, cell: str) -> None:
    """Set an attribute from a column. An empty column leaves what MISC has said of it."""
    if cell != "_":
        attributes[name] = escaped_for_xml(unspelled(cell))


class TokenWriter(FramedWriter):
    """Writes a <sentence> element for each dependency tree. Subclasses write its tokens."""

    depth = 0  # of a sentence's indentation
    holds_text = False  # whether `# text` follows from the tokens
    attribute_order: tuple[str, ...] = ()  # of a token's usual attributes
    # What is taken from the comments and the MISC column of a sentence from another format.
    sentence_attributes: Collection[str] = ()
    token_attributes: Collection[str] = ()

    def __init__(self, sink: Sink, format: str, notes: Notes) -> None:
        super().__init__(sink, format, notes)
        self.losses, self.is_own = DependencyLosses(format, notes), False

    def put(self, sentence: Sentence) -> None:
        assert isinstance(sentence, DependencyTree)
        self.is_own, meta = sentence.format == self.format, sentence._meta
        comments, lines = self.losses.comments_and_nodes(sentence)
        if not (lines or self.is_own):
            self.losses.drop("sentences without words")
            return
        attributes = self._comment_attributes(comments)
        for key, value in meta.items():
            if key.startswith("uses@") and key[5:] not in self.declared:
                attributes.setdefault(key[5:], value)
        attributes = self.completed(sentence, attributes)
        content = [checked(meta.get("Above", "")), *self.tokens(graph_of(lines))]
        content.append(checked(meta.get("Inner", "")))
        self.put_frame(sentence, self.new_header(sentence))
        margin = INDENT * self.depth
        self.put_text(margin)
        self.begin_sentence()
        inner = "".join(f"{margin}{INDENT}{line}\n" for line in content if line)
        self.put_text(f"{start_tag('sentence', attributes)}>\n{inner}{margin}</sentence>\n")
        self.end_sentence(sentence)

    def completed(self, sentence: DependencyTree, attributes: Attributes) -> Attributes:
        """Return a sentence's attributes with its id, and with whatever else the format needs."""
        raise NotImplementedError

    def tokens(self, nodes: dict[str, GraphNode]) -> Iterable[str]:
        """Yield the lines of a sentence's tokens."""
        raise NotImplementedError

    def _can_hold(self, name: str, value: str, known: Collection[str]) -> bool:
        """Return whether this can be an attribute. Of prefixes, only those read here are known."""
        is_name = name in known or (self.is_own and NAME.fullmatch(name))
        return bool(is_name) and not _NOT_IN_XML.search(value)

    def _comment_attributes(self, comments: Iterable[str]) -> Attributes:
        attributes = {}
        for comment in comments:
            mark, name, value = found.groups() if (found := _COMMENT.match(comment)) else ("",) * 3
            value = split_fields(f"={value.replace('|', '%7C')}")[""]
            is_reserved = not mark and name.partition(".")[0] in RESERVED_COMMENTS
            if not is_reserved and self._can_hold(name, value, self.sentence_attributes):
                attributes[name] = value
            elif not (_DERIVED_COMMENT.match(comment) or (name == "text" and self.holds_text)):
                self.losses.drop("comments")
        return attributes

    def token_fields(self, node: GraphNode, *others: str) -> tuple[Attributes, Attributes]:
        """Return a node's attributes from MISC, FORM and LEMMA, and the named `others` of MISC."""
        line, attributes = node.line, {}
        fields = {} if line[MISC] == "_" else split_fields(line[MISC])
        fields.pop(PRIMARY_HEAD, None)
        taken = {name: fields.pop(name) for name in others if name in fields}
        for name, value in fields.items():
            if name != "SpaceAfter" and self._can_hold(name, value, self.token_attributes):
                attributes[name] = value
            else:
                self.losses.drop("MISC fields")
        set_attribute(attributes, "form", line[FORM])
        set_attribute(attributes, "lemma", line[LEMMA])
        set_attribute(attributes, "relation", node.primary.label)
        if not node.is_empty:
            attributes.setdefault("form", "_")
        return attributes, taken

    def tag_of(self, line: Line) -> str:
        return line[UPOS] if line[XPOS] == "_" else line[XPOS]

    def count_lost_tags(self, line: Line, upos: str, feats: str) -> None:
        """Count what a line has beyond the UPOS and FEATS that reading it back will give."""
        self.losses.drop("UPOS values", line[UPOS] not in ("_", upos, self.tag_of(line)))
        if line[FEATS] not in ("_", feats):
            self.losses.drop("features", len({*line[FEATS].split("|")} - {*feats.split("|")}))

    def element(self, name: str, attributes: Attributes, content: list[str]) -> list[str]:
        """Return the lines of a token's element."""
        first = {key: attributes[key] for key in self.attribute_order if key in attributes}
        start, lines = start_tag(name, first | attributes), [INDENT + c for c in content if c]
        return [f"{start}>", *lines, f"</{name}>"] if lines else [f"{start}/>"]

    def inner_markup(self, fields: Attributes) -> str:
        if "Inner" in fields and not self.is_own:
            self.losses.drop("MISC fields")
        return checked(fields.get("Inner", "")) if self.is_own else ""
