"""A record of what export and XML files say about a tree that its binarized form cannot hold.

That is the order of children in the file, the numbers of phrases, and the attributes of collapsed
phrases. The record is stored as JSON: in export in a comment, and in XML in an attribute of the
first word. It refers to nodes by their postorder positions in the original tree.
"""

import json

from treeconv.trees.editing cimport fields_of, copy_to_pool, set_fields
from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport PHRASE, NodeData, Secondary
from treeconv.trees.text cimport Text, to_str

from treeconv.trees.escapes import join_fields, split_fields

ATTRIBUTE, COMMENT = "@binarized", "%% binarized="
KEYS = ("order", "root")  # of the sentence, which name phrases by their ids


cdef list phrase_ids(Tree tree):
    return [to_str(tree._nodes[at].id) for at in tree._order if is_numbered(tree, at)]


cdef inline bint is_numbered(Tree tree, int at) noexcept:
    return at and tree._nodes[at].kind == PHRASE


cdef int number_phrases(Tree tree) except -1:
    """Number the phrases bottom-up from 500, as export requires, if any of them has a number."""
    cdef int at, number = 500
    for at in tree._order if any(phrase_ids(tree)) else []:
        if is_numbered(tree, at):
            tree._nodes[at].id = copy_to_pool(tree, str(number))
            number += 1
    return 0


cdef list edges_in_order(Tree tree):
    """Return the indices of the secondary edges, sorted by their ends and labels."""
    cdef vector[int] place = vector[int](tree._nodes.size())
    cdef Secondary edge
    cdef size_t i
    for i in range(tree._order.size()):
        place[tree._order[i]] = i
    keys = [
        (place[edge.child], place[edge.parent], to_str(edge.function),
         sorted(to_str(edge.extra).split("|")))
        for edge in tree._secondary
    ]
    return sorted(range(len(keys)), key=keys.__getitem__)


cdef dict extract_record(Tree tree, const vector[char]& collapsed):
    """Remove from a tree what its binarized form cannot hold, and return that as a record."""
    cdef NodeData* node
    cdef Text ignored
    cdef int at
    cdef size_t place
    record = {key: tree._meta.pop(key) for key in KEYS if key in tree._meta}
    ranks, inner, unattached, edges = [], {}, [], []
    for place in range(tree._order.size()):
        at = tree._order[place]
        node = &tree._nodes[at]
        ranks.append(node.rank)
        node.rank = 0
        if find_field(node.extra, "Loose", &ignored):
            unattached.append(place)
        if collapsed[at]:
            node_id = to_str(node.id) if tree._traits.is_xml else ""
            values = [node_id, to_str(node.lemma), to_str(node.morph), to_str(node.extra)]
            if any(values):
                inner[str(place)] = values
    for at in edges_in_order(tree):
        edges.append(tree._secondary[at].rank)
        tree._secondary[at].rank = 0
    ids = [] if tree._traits.is_xml else phrase_ids(tree)
    if ids == [str(500 + i) for i in range(len(ids))]:
        ids = []
    parts = {"ranks": ranks, "edges": edges, "ids": ids}
    record |= {key: values for key, values in parts.items() if any(values)}
    record |= {key: values for key, values in (("inner", inner), ("loose", unattached)) if values}
    return record and record | {"nodes": tree._order.size()}


cdef int first_word(Tree tree) noexcept:
    for at in tree._leaves:
        if tree._nodes[at].kind != PHRASE:
            return at
    return 0


cdef int attach_record(Tree tree, dict record) except -1:
    """Store a record in a tree. One from an earlier binarization is kept inside the new one."""
    earlier = detach_record(tree)
    if earlier is not None:
        record = record | {"earlier": earlier}
    if not record:
        return 0
    return store_record_text(tree, json.dumps(record, separators=(",", ":")))


cdef int store_record_text(Tree tree, str text) except -1:
    if tree._traits.is_xml:
        return set_fields(
            tree, first_word(tree), fields_of(tree, first_word(tree)) | {ATTRIBUTE: text}
        )
    tree._meta["inside"] = f"{COMMENT}{text}\n{tree._meta.get('inside', '')}"
    return 0


cdef object detach_record(Tree tree):
    """Remove the record from a binarized tree. Return its JSON text, or None if there is none."""
    if tree._meta.get("inside", "").startswith(COMMENT):
        text, _, tree._meta["inside"] = tree._meta["inside"].partition("\n")
        if not tree._meta["inside"]:
            del tree._meta["inside"]
        return text[len(COMMENT):]
    if not tree._traits.is_xml:
        return None
    fields = fields_of(tree, first_word(tree))
    text = fields.pop(ATTRIBUTE, None)
    if text is not None:
        set_fields(tree, first_word(tree), fields)
    return text


cdef bint apply_record(Tree tree, text) except -1:
    """Apply a record to the unbinarized tree. Return False if it does not fit, as after an edit."""
    cdef Tree trial = tree.copy()
    for key in KEYS:
        tree._meta.pop(key, None)
    if text is None:
        return True
    try:
        record = json.loads(text)
        apply(trial, record)
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError):
        return False
    apply(tree, record)
    return True


cdef int apply(Tree tree, dict record) except -1:
    """Give a tree the ids, ranks and attributes in a record. Raises an error if they do not fit."""
    cdef NodeData* node
    cdef int at
    if record.get("nodes", tree._order.size()) != tree._order.size():
        raise ValueError
    for key in KEYS:
        if key in record:
            tree._meta[key] = "" + record[key]
    for place, rank in enumerate(record.get("ranks", ())):
        tree._nodes[tree._order.at(place)].rank = rank
    for place, (id, lemma, morph, extra) in record.get("inner", {}).items():
        node = &tree._nodes[tree._order.at(int(place))]
        node.id = copy_to_pool(tree, id)
        node.lemma = copy_to_pool(tree, lemma)
        node.morph = copy_to_pool(tree, morph)
        node.extra = copy_to_pool(tree, join_fields(split_fields(extra)))
    for place in record.get("loose", ()):
        at = tree._order.at(place)
        set_fields(tree, at, fields_of(tree, at) | {"Loose": ""})
    if "edges" in record:
        for at, rank in zip(edges_in_order(tree), record["edges"], strict=True):
            tree._secondary[at].rank = rank
    if not tree._traits.is_xml:
        number_phrases(tree)
    if "ids" in record:
        phrases = [at for at in tree._order if is_numbered(tree, at)]
        for at, id in zip(phrases, record["ids"], strict=True):
            tree._nodes[at].id = copy_to_pool(tree, id)
    return store_record_text(tree, record["earlier"]) if "earlier" in record else 0
