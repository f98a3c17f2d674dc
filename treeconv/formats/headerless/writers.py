"""Write Malt-TAB, the MST parser's format and Stanford's typed dependencies."""

from treeconv.formats.common.base import Writer
from treeconv.formats.common.dependency_losses import DependencyLosses
from treeconv.formats.common.graphs import UNKNOWN, GraphNode, graph_of
from treeconv.formats.io.output import Sink
from treeconv.notes import Notes
from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    FEATS,
    FORM,
    HEAD,
    LEMMA,
    MISC,
    PRIMARY_HEAD,
    UPOS,
    XPOS,
    Line,
    is_word,
    misc_value,
)
from treeconv.trees.dependencies import DependencyTree
from treeconv.trees.sentence import Sentence

_OMITTED = "OmittedBefore"


class _BlockWriter(Writer):
    """Writes each sentence as some lines with a blank one below them."""

    def __init__(self, sink: Sink, format: str, notes: Notes) -> None:
        super().__init__(sink, format, notes)
        self.losses = DependencyLosses(format, notes)

    def put(self, sentence: Sentence) -> None:
        assert isinstance(sentence, DependencyTree)
        self.new_header(sentence)  # which counts it as dropped
        comments, nodes = self.losses.comments_and_nodes(sentence)
        self.losses.drop("comments", len(comments))
        fields = sentence._meta if sentence.format == self.format else {}
        if not (len(sentence) and (lines := self.lines(nodes, fields))):
            self.losses.drop("sentences without arcs" if nodes else "sentences without words")
            return
        self.begin_sentence()
        self.put_text("\n".join([*lines, "\n"]))
        self.end_sentence(sentence)

    def lines(self, nodes: list[Line], fields: dict[str, str]) -> list[str]:
        """Return a sentence's lines. `fields` are those that this format's reader has noted."""
        raise NotImplementedError

    def columns(self, nodes: list[Line], fields: dict[str, str]) -> list[list[str]]:
        """Return the words, tags, heads and labels. The last two may be left out if unknown."""
        words = [*filter(is_word, nodes)]
        self.losses.drop("empty nodes", len(nodes) - len(words))
        self.losses.drop_values(words, LEMMA, FEATS, DEPS, MISC)
        columns = [[_cell(word[column]) for word in words] for column in (FORM, HEAD, DEPREL)]
        columns.insert(1, [*map(_cell, self.losses.single_tags(words))])
        while str(len(columns) - 1) >= fields.get("width", "4") and {*columns[-1]} == {"_"}:
            del columns[-1]
        return columns


def _cell(text: str) -> str:
    """Return a value that keeps its column, though readers ignore the spaces around it."""
    return text if text and text == text.strip(" ") else text.replace(" ", "-U+0020-") or "_"


class MaltTabWriter(_BlockWriter):
    def lines(self, nodes: list[Line], fields: dict[str, str]) -> list[str]:
        columns = self.columns(nodes, fields)
        if fields.get("base") == "0" and len(columns) > 2 and "0" in columns[2]:
            columns[2] = [head if head == "_" else str(int(head) - 1) for head in columns[2]]
        return [*map("\t".join, zip(*columns, strict=True))]


class MstWriter(_BlockWriter):
    def lines(self, nodes: list[Line], fields: dict[str, str]) -> list[str]:
        words, tags, heads, *labels = self.columns(
            nodes, {"width": max(fields.get("width", "4"), "3")}
        )
        return [*map("\t".join, (words, tags, *labels, heads))]


class StanfordWriter(_BlockWriter):
    def lines(self, nodes: list[Line], fields: dict[str, str]) -> list[str]:
        self.losses.drop_values(nodes, LEMMA, UPOS, XPOS, FEATS)
        graph = graph_of(nodes)
        names = self._names(graph, "copies" in fields)
        places = {id: place for place, id in enumerate(names)}
        arcs = sorted(
            (places[id], places[head], label, head, id)
            for id, node in graph.items()
            for head, label in (node.primary, *node.secondary)
            if head != UNKNOWN
        )
        heads = {arc[3] for arc in arcs}
        if "Lacks" in fields:
            arcs = [arc for arc in arcs if arc[2:4] != ("root", "0") or arc[4] not in heads]
        self.losses.drop("words without arcs", len(graph.keys() - heads - {a[4] for a in arcs}))
        lines = [
            f"{_label(label)}({names[head]}, {names[dependent]})"
            for *_, label, head, dependent in arcs
        ]
        order = fields.get("order", "").split(",")
        if {*order} == {*map(str, range(len(lines)))} and len(order) == len(lines):
            return [line for _, line in sorted(zip(map(int, order), lines, strict=True))]
        return lines

    def _names(self, graph: dict[str, GraphNode], numbers_copies: bool) -> dict[str, str]:
        """Return what the lines call the root and each node, in order."""
        names, number, copy = {"0": "ROOT-0"}, 0, 0
        for id, node in graph.items():
            keys = {field.partition("=")[0] for field in node.line[MISC].split("|")}
            self.losses.drop("MISC fields", len(keys - {"_", _OMITTED, PRIMARY_HEAD}))
            omitted = misc_value(node.line, _OMITTED) or ""
            skipped = int(omitted) if omitted.isdecimal() and len(omitted) < 9 else 0
            number, copy = (number, copy + 1) if node.is_empty else (number + 1 + skipped, 0)
            mark = f".{copy}" if copy and numbers_copies else "'" * copy
            names[id] = f"{_cell(node.line[FORM]).replace(', ', ',-U+0020-')}-{number}{mark}"
        return names


def _label(text: str) -> str:
    return text.replace("(", "-LRB-").replace(")", "-RRB-").replace(" ", "-U+0020-") or "_"
