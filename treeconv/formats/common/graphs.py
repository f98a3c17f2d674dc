"""Get a dependency tree's whole graph, for the formats in which empty nodes can be heads.

This is the inverse of `graph_building.pyx`. It also takes trees that have been edited or parsed.
"""

from dataclasses import dataclass

from treeconv.trees.conllu_lines import (
    DEPREL,
    DEPS,
    HEAD,
    ID,
    PRIMARY_HEAD,
    Line,
    is_empty_node,
    misc_value,
)
from treeconv.trees.enhanced_arcs import Arc, arcs_in, repeats

UNKNOWN = "_"


@dataclass(eq=False, slots=True)
class GraphNode:
    """A word or an empty node. The head of its `primary` arc may be UNKNOWN."""

    line: Line
    is_empty: bool
    primary: Arc
    secondary: list[Arc]


def graph_of(lines: list[Line]) -> dict[str, GraphNode]:
    """Return the nodes by their IDs, in order. The lines are those of words and empty nodes."""
    nodes, heads = {}, {"0", *(line[ID] for line in lines)}
    for line in lines:
        arcs = [arc for arc in arcs_in(line[DEPS]) if arc.head in heads]
        basic = Arc(line[HEAD] if line[HEAD] in heads else UNKNOWN, line[DEPREL])
        node = nodes[line[ID]] = GraphNode(line, is_empty_node(line), basic, arcs)
        if node.is_empty and arcs and (marked := misc_value(line, PRIMARY_HEAD)) != UNKNOWN:
            node.primary = next((arc for arc in arcs if arc.head == marked), arcs[0])
            arcs.remove(node.primary)
    overt_heads: dict[str, str] = {}
    for node in nodes.values():
        if node.is_empty or not node.secondary:
            continue
        basic, marked = node.primary, misc_value(node.line, PRIMARY_HEAD) or UNKNOWN
        if marked in nodes and _overt_head(nodes, marked, overt_heads) == basic.head:
            node.primary = Arc(marked, basic.label)
        spelled = node.primary._replace(label=basic.label.replace("|", "-U+007C-"))
        if same := [arc for arc in node.secondary if repeats(arc, spelled)]:
            node.secondary.remove(spelled if spelled in same else same[0])
    return nodes


def _overt_head(nodes: dict[str, GraphNode], id: str, known: dict[str, str]) -> str:
    """Return the first ID from this one upwards that is no empty node's, and add it to `known`."""
    path = []
    while id in nodes and nodes[id].is_empty and id not in known:
        path.append(id)
        known[id], id = UNKNOWN, nodes[id].primary.head
    found = known.get(id, id)
    known.update(dict.fromkeys(path, found))
    return found
