"""Turn a phrase-structure tree into its record, and back.

A record numbers all nodes in one series: the root is 0, and the words count from 1. The phrases
follow them, each before its children, and the empty elements come last.
"""

import re

from libcpp.vector cimport vector

from treeconv.trees.confidences cimport confidence_in, with_confidence
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Secondary, Tree
from treeconv.trees.text cimport Pool, Text, to_str, view

from msgspec import UNSET

from treeconv.formats.jsonl.records import (
    Leaf,
    Phrase,
    PhraseRecord,
    RecordError,
    SecondaryEdge,
    Source,
)
from treeconv.trees.escapes import join_fields, split_fields

INDEX = re.compile(r"(?:[-=][0-9]+)*")
cdef enum:
    MOST_LISTED = 8_000_000  # words in all phrases together; more would not fit a reader's line


cdef inline object value_of(Text text):
    return to_str(text) if text.size else None


cdef object source_fields(Text extra, int rank, dict fields):
    """Return what only a node's or an edge's own format has, as `Key=value|Key=value`."""
    cdef Pool pool
    if rank:
        fields["Rank"] = str(rank)
    if confidence_in(extra) is not None:  # which has a key of its own
        extra = with_confidence(&pool, extra, None)
    if extra.size:
        fields["Extra"] = to_str(extra)
    return join_fields({key: value for key, value in fields.items() if value}) or None


cdef object add_confidence(part, const NodeData* node):
    if (confidence := confidence_in(node.extra)) is not None:
        part.confidence = confidence
    return part


cdef object leaf_for(const NodeData* node, int id, int parent):
    source = None
    if node.id.size or node.extra.size or node.rank:
        source = source_fields(node.extra, node.rank, {"Id": to_str(node.id)})
    return add_confidence(Leaf(
        id, to_str(node.word), value_of(node.lemma), value_of(node.category), value_of(node.morph),
        value_of(node.function), value_of(node.index), parent, source,
    ), node)


cdef object phrase_source(const NodeData* node, bint is_root):
    fields = {}
    if node.id.size or node.lemma.size or node.morph.size:
        fields = {"Id": to_str(node.id), "Lemma": to_str(node.lemma), "Morph": to_str(node.morph)}
    if is_root:
        fields["Category"], fields["Function"] = to_str(node.category), to_str(node.function)
        fields["Index"] = to_str(node.index)
    elif node.child < 0:
        fields["Position"] = str(node.first + 1)
    if not (fields or node.extra.size or node.rank):
        return None
    return source_fields(node.extra, node.rank, fields)


cdef list words_by_node(Tree tree):
    """Return, for each phrase, the ids of the words that it dominates."""
    cdef int at, word = 0
    cdef long long listed = 0
    for at in tree._order:
        listed += tree._nodes[at].words
    if listed > MOST_LISTED:
        raise tree._error("the tree is too deep for a record that lists each phrase's words")
    words = [[] if tree._nodes[at].kind == PHRASE else None for at in range(tree._nodes.size())]
    for at in tree._leaves:
        if tree._nodes[at].kind == WORD:
            word += 1
            id = word
            while (at := tree._nodes[at].parent) > 0:
                (<list>words[at]).append(id)
    return words


cdef vector[int] phrases_in_preorder(Tree tree) except *:
    cdef vector[int] found
    cdef int at = tree._nodes[0].child
    while at > 0:
        if tree._nodes[at].kind == PHRASE:
            found.push_back(at)
        if tree._nodes[at].child >= 0:
            at = tree._nodes[at].child
            continue
        while at and tree._nodes[at].sibling < 0:
            at = tree._nodes[at].parent
        at = tree._nodes[at].sibling
    return found


def record_of(Tree tree not None):
    """Return a record with the tree's nodes. The keys that both kinds have are left open."""
    cdef vector[int] ids = vector[int](tree._nodes.size(), 0), in_order = phrases_in_preorder(tree)
    cdef int at, i, words = 0, count = tree._nodes[0].words
    cdef const NodeData* node
    cdef Secondary edge
    record = PhraseRecord(
        words=[], phrases=[], empty_elements=[], secondary_edges=[],
        source=Source(root=phrase_source(&tree._nodes[0], True)),
    )
    dominated = words_by_node(tree)
    for at in in_order:
        node, count = &tree._nodes[at], count + 1
        ids[at] = count
        record.phrases.append(add_confidence(Phrase(
            count, value_of(node.category), value_of(node.function), value_of(node.index),
            ids[node.parent], dominated[at], phrase_source(node, False),
        ), node))
    for i in range(<int>tree._leaves.size()):
        at = tree._leaves[i]
        node = &tree._nodes[at]
        if node.kind == WORD:
            ids[at] = words = words + 1
            record.words.append(leaf_for(node, words, ids[node.parent]))
        elif node.kind == EMPTY:
            ids[at] = count = count + 1
            record.empty_elements.append(leaf_for(node, count, ids[node.parent]))
            record.empty_elements[-1].position = i + 1
    for edge in tree._secondary:
        source = source_fields(edge.extra, edge.rank, {})
        record.secondary_edges.append(
            SecondaryEdge(ids[edge.child], ids[edge.parent], value_of(edge.function), source)
        )
    return record


cdef inline Text kept(Tree tree, str value) except *:
    return tree._pool.keep(view(value)) if value else Text()


cdef int number_in(dict fields, str key) except -1:
    value = fields.get(key, "0")
    if not (value.isdecimal() and len(value) < 9):
        raise RecordError(f"the {key} of a node is {value!r:.40}, which is no number")
    return int(value)


cdef Text extra_in(Tree tree, dict fields) except *:
    """Return a node's further fields, escaped anew, since writers rely on that."""
    return kept(tree, join_fields(split_fields(fields["Extra"]))) if "Extra" in fields else Text()


cdef dict fill_node(Tree tree, int at, category, function, index, source):
    """Set the values that nodes of all kinds have, and return the fields of `source`."""
    cdef NodeData* node = &tree._nodes[at]
    if index and not INDEX.fullmatch(index):
        raise RecordError(f"an index is written as -1 or =2, not as {index!r:.40}")
    node.category, node.function = kept(tree, category), kept(tree, function)
    node.index = kept(tree, index)
    if not source:
        return {}
    fields = split_fields(source)
    node.id, node.extra = kept(tree, fields.get("Id")), extra_in(tree, fields)
    node.lemma, node.morph = kept(tree, fields.get("Lemma")), kept(tree, fields.get("Morph"))
    node.rank = number_in(fields, "Rank")
    return fields


cdef int node_with(dict nodes, id) except -1:
    if id not in nodes:
        raise RecordError(f"no node has the id {id}")
    return nodes[id]


def fill_from(Tree tree not None, record):
    """Give a new tree the nodes of a record, each of which has an id and a parent.

    RecordError is raised if they form no tree.
    """
    cdef int at, parent, count = len(record.words)
    phrases, empties = record.phrases or [], record.empty_elements or []
    parts = [*record.words, *empties, *phrases]
    tree.check_size(count + len(empties), len(phrases))
    nodes = {0: 0} | {part.id: place for place, part in enumerate(parts, 1)}
    if len(nodes) <= len(parts):
        raise RecordError("two nodes have the same id")
    placed = []  # the leaves that are no words, with their positions
    for part in parts:
        parent = node_with(nodes, part.parent)
        if 0 < parent <= count + len(empties):
            raise RecordError(f"the parent of node {part.id} is no phrase")
        if isinstance(part, Phrase):
            at = tree.add(PHRASE, parent)
            fields = fill_node(tree, at, part.category, part.function, part.index, part.source)
            if "Position" in fields:
                placed.append((number_in(fields, "Position"), at))
            continue
        at = tree.add(WORD if <int>tree._nodes.size() <= count else EMPTY, parent)
        fill_node(tree, at, part.tag, part.function, part.index, part.source)
        tree._nodes[at].word, tree._nodes[at].lemma = kept(tree, part.form), kept(tree, part.lemma)
        tree._nodes[at].morph = kept(tree, part.morph)
        if at > count:
            placed.append((part.position or 0, at))
    for at, part in enumerate(parts, 1):
        if part.confidence not in (UNSET, None):
            tree._nodes[at].extra = with_confidence(
                &tree._pool, tree._nodes[at].extra, part.confidence
            )
    if record.source and record.source.root:
        root = split_fields(record.source.root)
        labels = root.get("Category"), root.get("Function"), root.get("Index")
        fill_node(tree, 0, labels[0], labels[1], labels[2], record.source.root)
    parents = {part.parent for part in parts} if placed else ()
    leaves = list(range(1, count + 1))
    for position, at in sorted(placed):
        if parts[at - 1].id not in parents:
            leaves.insert(max(position - 1, 0), at)
    for edge in record.secondary_edges or ():
        fields = split_fields(edge.source or "")
        at, parent = node_with(nodes, edge.child), node_with(nodes, edge.parent)
        tree.add_secondary(at, parent, kept(tree, edge.function), extra_in(tree, fields))
        tree._secondary.back().rank = number_in(fields, "Rank")
    tree._finish(leaves)
    dominated = words_by_node(tree)
    for phrase in phrases:
        if phrase.words is not None and sorted(phrase.words) != dominated[nodes[phrase.id]]:
            raise RecordError(f"the words of phrase {phrase.id} are not those beneath it")
