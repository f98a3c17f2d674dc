"""What export and XML say of a tree beyond its labels, and a binarized tree has no place for.

That is the order of children in the file, the numbers of phrases, and the attributes of collapsed
ones. It travels as JSON: in export in a comment, and in XML in an attribute of the first word.
Nodes are named by their places in the original tree, children before parents.
"""

import json

from treeconv.trees.editing cimport fields_of, kept, set_fields
from treeconv.trees.escapes cimport find_field
from treeconv.trees.phrases cimport PHRASE, Entry, Secondary
from treeconv.trees.text cimport Text, to_str

from treeconv.trees.escapes import join_fields, split_fields

ATTRIBUTE, COMMENT = "@binarized", "%% binarized="
KEYS = ("order", "root")  # of the sentence, which name phrases by their ids


cdef list phrase_ids(Tree tree):
    return [to_str(tree._nodes[at].id) for at in tree._order if is_numbered(tree, at)]


cdef inline bint is_numbered(Tree tree, int at) noexcept:
    return at and tree._nodes[at].kind == PHRASE


cdef int number_phrases(Tree tree) except -1:
    """Bottom-up from 500, as export asks, if any has a number."""
    cdef int at, number = 500
    for at in tree._order if any(phrase_ids(tree)) else []:
        if is_numbered(tree, at):
            tree._nodes[at].id = kept(tree, str(number))
            number += 1
    return 0


cdef list edges_in_order(Tree tree):
    """The secondary ones' places, by what they say."""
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


cdef dict taken_record(Tree tree, const vector[char]& collapsed):
    """Take it out of a tree that is about to be binarized."""
    cdef Entry* node
    cdef Text ignored
    cdef int at
    cdef size_t place
    record = {key: tree._meta.pop(key) for key in KEYS if key in tree._meta}
    ranks, inner, loose, edges = [], {}, [], []
    for place in range(tree._order.size()):
        at = tree._order[place]
        node = &tree._nodes[at]
        ranks.append(node.rank)
        node.rank = 0
        if find_field(node.extra, "Loose", &ignored):
            loose.append(place)
        if collapsed[at]:
            own = to_str(node.id) if tree._traits.is_xml else ""
            values = [own, to_str(node.lemma), to_str(node.morph), to_str(node.extra)]
            if any(values):
                inner[str(place)] = values
    for at in edges_in_order(tree):
        edges.append(tree._secondary[at].rank)
        tree._secondary[at].rank = 0
    ids = [] if tree._traits.is_xml else phrase_ids(tree)
    if ids == [str(500 + i) for i in range(len(ids))]:
        ids = []
    parts = {"ranks": ranks, "edges": edges, "ids": ids}
    record |= {key: own for key, own in parts.items() if any(own)}
    record |= {key: own for key, own in (("inner", inner), ("loose", loose)) if own}
    return record and record | {"nodes": tree._order.size()}


cdef int bearer(Tree tree) noexcept:
    for at in tree._leaves:
        if tree._nodes[at].kind != PHRASE:
            return at
    return 0


cdef int attach_record(Tree tree, dict record) except -1:
    """A tree that is binarized again keeps the earlier record inside the new one."""
    earlier = detached_record(tree)
    if earlier is not None:
        record = record | {"earlier": earlier}
    if not record:
        return 0
    return put_text(tree, json.dumps(record, separators=(",", ":")))


cdef int put_text(Tree tree, str text) except -1:
    if tree._traits.is_xml:
        return set_fields(tree, bearer(tree), fields_of(tree, bearer(tree)) | {ATTRIBUTE: text})
    tree._meta["inside"] = f"{COMMENT}{text}\n{tree._meta.get('inside', '')}"
    return 0


cdef object detached_record(Tree tree):
    """Its text, or None."""
    if tree._meta.get("inside", "").startswith(COMMENT):
        text, _, tree._meta["inside"] = tree._meta["inside"].partition("\n")
        if not tree._meta["inside"]:
            del tree._meta["inside"]
        return text[len(COMMENT):]
    if not tree._traits.is_xml:
        return None
    fields = fields_of(tree, bearer(tree))
    text = fields.pop(ATTRIBUTE, None)
    if text is not None:
        set_fields(tree, bearer(tree), fields)
    return text


cdef bint apply_record(Tree tree, text) except -1:
    """To the unbinarized tree. False if it does not fit, as after an edit."""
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
    cdef Entry* node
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
        node.id, node.lemma, node.morph = kept(tree, id), kept(tree, lemma), kept(tree, morph)
        node.extra = kept(tree, join_fields(split_fields(extra)))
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
            tree._nodes[at].id = kept(tree, id)
    return put_text(tree, record["earlier"]) if "earlier" in record else 0
