"""Change the arrays of a phrase-structure tree in place.

`node_editing.py` checks what users ask for, and keeps all that depends on an edit true. The
functions here only keep the arrays sound. Texts are only ever added to the pool, which other trees
may borrow.
"""

import re

from libcpp.algorithm cimport sort
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair

from treeconv.trees.collector cimport pause_collector, resume_collector
from treeconv.trees.empties cimport is_empty_element, without_index, without_indices
from treeconv.trees.escapes cimport find_field
from treeconv.trees.growing cimport entry
from treeconv.trees.leaf_parts cimport has_joined_lemmas
from treeconv.trees.nodes cimport Node, node_view, node_views, stored_field
from treeconv.trees.phrases cimport EMPTY, PHRASE, WORD, NodeData, Kind, Secondary
from treeconv.trees.punctuation cimport is_punctuation
from treeconv.trees.sentence cimport MAX_PHRASES, MAX_WORDS
from treeconv.trees.text cimport to_str, view

from treeconv.trees.escapes import join_fields, split_fields

NUMBERED = re.compile(r"(.*?)([0-9]{1,9})", re.DOTALL)


def uninterrupted(edit):
    """Let no other thread see the tree half edited. The edit itself must run no Python code."""

    def with_collector_paused(*arguments):
        cdef bint was_running = pause_collector()
        try:
            return edit(*arguments)
        finally:
            resume_collector(was_running)

    return with_collector_paused


cdef Text copy_to_pool(Tree tree, str text) except *:
    return tree._pool.keep(view(text))


cdef dict fields_of(Tree tree, int at):
    return split_fields(to_str(tree._nodes[at].extra))


cdef int set_fields(Tree tree, int at, dict fields) except -1:
    tree._nodes[at].extra = copy_to_pool(tree, join_fields(fields))
    return 0


cdef int relink_after_edit(Tree tree) except -1:
    """Mark a tree as edited, and derive its children, spans and sibling order anew."""
    tree._is_edited, tree._heads = True, None
    tree.link()
    if tree._traits.is_xml:
        renumber_siblings(tree)
    return 0


cdef int renumber_siblings(Tree tree) except -1:
    """Give the ranks that a reader of the written XML would give, keeping the siblings' order."""
    cdef NodeData* nodes = tree._nodes.data()
    cdef bint nests_edges = tree._traits.nests_secondary_edges, is_in_order
    cdef int at, i, rank
    cdef Text ignored
    cdef vector[vector[pair[int, int]]] listed = vector[vector[pair[int, int]]](tree._nodes.size())
    cdef vector[vector[int*]] ranks  # by parent, as `listed` is
    ranks.resize(tree._nodes.size())
    for at in tree._order:
        if not at:
            continue
        if not nests_edges and not nodes[at].parent and (
            not nodes[0].id.size or find_field(nodes[at].extra, "Loose", &ignored)
        ):
            nodes[at].rank = 0  # no edge leads to it
            continue
        i, rank = nodes[at].parent, nodes[at].rank
        rank = rank if rank or nests_edges else nodes[at].first + 1
        listed[i].push_back(pair[int, int](rank, ranks[i].size()))
        ranks[i].push_back(&nodes[at].rank)
    for at in range(tree._secondary.size() if nests_edges else 0):  # there, each is an element
        i = tree._secondary[at].parent
        listed[i].push_back(pair[int, int](tree._secondary[at].rank, ranks[i].size()))
        ranks[i].push_back(&tree._secondary[at].rank)
    for at in range(listed.size()):
        sort(listed[at].begin(), listed[at].end())
        is_in_order = not nests_edges and <int>listed[at].size() == child_count(nodes, at)
        for i in range(listed[at].size()):
            is_in_order &= listed[at][i].second == i
        for i in range(listed[at].size()):
            ranks[at][listed[at][i].second][0] = 0 if is_in_order else i + 1
    return 0


cdef int child_count(const NodeData* nodes, int at) noexcept:
    cdef int count = 0
    at = nodes[at].child
    while at >= 0:
        count, at = count + 1, nodes[at].sibling
    return count


@uninterrupted
def store(Node node not None, dict values, dict extra, str kind):
    """Set a node's stored values by name, its format's fields, and for a leaf its kind."""
    cdef NodeData* stored = node.entry()
    cdef Tree tree = node.tree
    cdef Kind new_kind = PHRASE if stored.kind == PHRASE else WORD if kind == "word" else EMPTY
    has_joined_lemmas(tree)  # settle that before the words change
    for name, value in values.items():
        stored_field(stored, name)[0] = copy_to_pool(tree, value)
    if extra or stored.extra.size:
        stored.extra = copy_to_pool(tree, join_fields(extra))
    tree._is_edited, tree._heads = True, None
    if new_kind != stored.kind:
        stored.kind, tree._offsets = new_kind, None
        tree.link()


@uninterrupted
def indexed_nodes(Tree tree not None):
    """Return the nodes that have an index in their label, and the traces that have one."""
    cdef vector[int] found
    cdef NodeData* node
    cdef int at
    for at in tree._order:
        node = &tree._nodes[at]
        if node.kind == PHRASE:
            if node.index.size:
                found.push_back(at)
        elif node.kind == WORD or is_empty_element(tree, at):
            if without_indices(node.category).size < node.category.size or (
                node.kind == EMPTY and without_index(node.word).size < node.word.size
            ):
                found.push_back(at)
    return node_views(tree, found)


cdef int move(Tree tree, int at, int parent) except -1:
    """Change the parent, and no more. A TIGER node that no edge led to gets one."""
    cdef Text ignored
    tree._nodes[at].parent = parent
    if parent and find_field(tree._nodes[at].extra, "Loose", &ignored):
        fields = fields_of(tree, at)
        del fields["Loose"]
        set_fields(tree, at, fields)
    return 0


cdef int remove(Tree tree, const vector[char]& is_removed) except -1:
    """Remove the marked nodes, which must have no unmarked children, and link the tree.

    Return how many secondary edges went with them.
    """
    cdef int at, count = 0, edges = tree._secondary.size(), size = tree._nodes.size()
    cdef vector[int] place = vector[int](size, -1), leaves
    cdef vector[Secondary] secondary
    cdef Secondary edge
    tree.number_new_nodes(True)
    for at in range(size):
        if not is_removed[at]:
            place[at] = count
            count += 1
    for at in tree._leaves:
        if not is_removed[at]:
            leaves.push_back(place[at])
    for edge in tree._secondary:
        if not (is_removed[edge.child] or is_removed[edge.parent]):
            edge.child, edge.parent = place[edge.child], place[edge.parent]
            secondary.push_back(edge)
    for at in range(size):
        tree._places[tree._serials[at]] = place[at]
        if is_removed[at] and tree._nodes[at].id.size:
            if tree._meta.get("root") == to_str(tree._nodes[at].id):
                del tree._meta["root"]
        elif at and not is_removed[at]:
            tree._nodes[at].parent = place[tree._nodes[at].parent]
            tree._nodes[place[at]], tree._serials[place[at]] = tree._nodes[at], tree._serials[at]
    tree._nodes.resize(count)
    tree._serials.resize(count)
    tree._leaves.swap(leaves)
    tree._secondary.swap(secondary)
    tree.link()
    return edges - tree._secondary.size()


cdef int name_new_nodes(Tree tree, int first) except -1:
    """Number the nodes from `first` on that have no id like the others, if those have ids.

    Words and phrases are numbered apart, unless the format numbers all nodes from 0.
    """
    cdef int at, size = tree._nodes.size()
    cdef bint has_one_series = tree._traits.nests_secondary_edges
    cdef Text id
    ids = {to_str(tree._nodes[at].id) for at in range(size) if tree._nodes[at].id.size}
    if not ids:
        return 0
    for edge in tree._secondary:
        if find_field(edge.extra, "@id", &id):
            ids.add(to_str(id))
    leaf_ids = {to_str(tree._nodes[at].id) for at in tree._leaves if tree._nodes[at].kind != PHRASE}
    leaf_ids -= {""}
    number, stem = highest_id(ids)
    last = {True: (number if has_one_series else max(number, 499), stem)}
    for at in range(first, size):
        is_phrase = has_one_series or tree._nodes[at].kind == PHRASE
        if tree._nodes[at].id.size or not (is_phrase or leaf_ids):
            continue
        number, stem = last.get(is_phrase) or highest_id(leaf_ids)
        number += 1
        while f"{stem}{number}" in ids:
            number += 1
        last[is_phrase] = number, stem
        ids.add(f"{stem}{number}")
        tree._nodes[at].id = copy_to_pool(tree, f"{stem}{number}")
    return 0


cdef tuple highest_id(set ids):
    """Return the highest number at the end of an id, and the text before it."""
    numbered = [(int(found[2]), found[1]) for id in ids if (found := NUMBERED.fullmatch(id))]
    return max(numbered, default=(0, f"{min(ids)}_"))


cdef int mark_beneath(Tree tree, int top, vector[char]& marked) except -1:
    cdef int i, at
    marked.resize(tree._nodes.size())
    for i in range(<int>tree._order.size() - 1, -1, -1):
        at = tree._order[i]
        marked[at] = at == top or (at and marked[tree._nodes[at].parent])
    return 0


cdef int remove_marked(Tree tree, const vector[char]& is_removed, int emptied=0) except -1:
    """Remove the marked nodes, and return how many secondary edges went with them.

    The phrase `emptied` loses all its children, and takes their place among the leaves.
    """
    cdef int at
    has_joined_lemmas(tree)  # settle that before the words change
    if tree._offsets is not None:
        tree._keep_offsets([
            tree.words_before(tree._nodes[at].first) for at in tree._leaves
            if tree._nodes[at].kind == WORD and not is_removed[at]
        ])
    if emptied:
        tree._leaves[tree._nodes[emptied].first] = emptied
    cdef int edges = remove(tree, is_removed)
    relink_after_edit(tree)
    return edges


@uninterrupted
def delete(Node node not None):
    """Remove a node, all beneath it, and the phrases that held nothing else.

    Returns how many secondary edges went with them.
    """
    cdef int at = node.at()
    cdef Tree tree = node.tree
    cdef vector[char] is_removed
    cdef NodeData* nodes = tree._nodes.data()
    while at and nodes[nodes[at].parent].leaves == nodes[at].leaves:
        at = nodes[at].parent
    if not at:
        raise tree._error("nothing would be left of the tree; leave the sentence out instead")
    mark_beneath(tree, at, is_removed)
    return remove_marked(tree, is_removed)


@uninterrupted
def splice_out(Node phrase not None):
    """Give a phrase's children to its parent. Returns how many secondary edges went with it."""
    cdef int at = phrase.at()
    cdef Tree tree = phrase.tree
    cdef vector[char] is_removed = vector[char](tree._nodes.size())
    cdef NodeData* node = &tree._nodes[at]
    cdef int child = node.child
    if not at or node.kind != PHRASE:
        hint = "use delete" if at else "it stands above every tree"
        raise tree._error(f"{'a leaf' if at else 'the root'} cannot be spliced out: {hint}")
    if child < 0:
        return delete(phrase)
    while child >= 0:
        tree._nodes[child].parent, tree._nodes[child].rank = node.parent, node.rank
        child = tree._nodes[child].sibling
    is_removed[at] = True
    return remove_marked(tree, is_removed)


@uninterrupted
def reattach(Node node not None, Node new_parent not None):
    """Give a node another parent from the same tree."""
    cdef int at = node.at(), parent = new_parent.at()
    cdef Tree tree = node.tree
    assert new_parent.tree is tree
    cdef NodeData* nodes = tree._nodes.data()
    cdef int above = parent, old = nodes[at].parent, child = nodes[parent].child, rank = 0
    if nodes[parent].kind != PHRASE:
        raise tree._error(f"the leaf {to_str(nodes[parent].word)!r} cannot have children")
    while above > 0 and above != at:
        above = nodes[above].parent
    if above == at:
        raise tree._error("a node cannot go beneath itself")
    if old == parent:
        return
    if nodes[old].leaves == nodes[at].leaves:
        name = to_str(nodes[old].category)
        raise tree._error(f"{name} would be left without children: reattach it, or splice it out")
    if child < 0:  # a childless phrase, which has had a position of its own
        if tree._nodes.size() - tree._leaves.size() > MAX_PHRASES:
            tree.check_size(0, MAX_PHRASES + 1)
        tree._leaves.erase(tree._leaves.begin() + nodes[parent].first)
    while child >= 0:
        rank, child = max(rank, nodes[child].rank), nodes[child].sibling
    nodes[at].rank = rank + 1 if rank else 0
    move(tree, at, parent)
    relink_after_edit(tree)


@uninterrupted
def insert_phrase(Tree tree not None, list children):
    """Put a phrase without a label above some sisters from this tree, and return it."""
    cdef int child, at
    assert all([(<Node?>node).tree is tree for node in children])
    entries = [(<Node>node).at() for node in children]
    parents = {tree._nodes[child].parent for child in entries}
    if len(parents) != 1 or -1 in parents:
        raise tree._error("a new phrase needs one or more children of one parent")
    tree.check_size(0, tree._nodes.size() - tree._leaves.size())
    at = tree.add(PHRASE, parents.pop())
    tree.number_new_nodes(False)
    name_new_nodes(tree, at)
    tree._nodes[at].rank = min([tree._nodes[child].rank for child in entries])
    for child in entries:
        move(tree, child, at)
    relink_after_edit(tree)
    return node_view(tree, at)


@uninterrupted
def subtree(Node node not None):
    """Return a new tree of a node and all beneath it, in time linear in its own size.

    It has nothing of the sentence but its format, and its treebank's head rules.
    """
    cdef int top = node.at(), at, position
    cdef Tree tree = node.tree
    if not top:
        return tree.copy()
    cdef Tree part = Tree.__new__(Tree)
    cdef vector[int] pending, positions
    cdef unordered_map[int, int] places
    cdef Secondary edge
    part.derive_from(tree)
    part._id = part._document = part._source = None
    part._meta = {"wrapper": "none"} | {k: v for k, v in tree._meta.items() if k == "dialect"}
    part._is_edited, part._has_joined_lemmas = tree._is_edited, has_joined_lemmas(tree)
    pending.push_back(top)
    while pending.size():
        at = pending.back()
        pending.pop_back()
        entry(places, at)[0] = part._nodes.size()
        part._nodes.push_back(tree._nodes[at])
        part._nodes.back().parent = 0 if at == top else places[tree._nodes[at].parent]
        at = tree._nodes[at].child
        while at >= 0:
            pending.push_back(at)
            at = tree._nodes[at].sibling
    node.list_leaves(positions)
    for position in positions:
        part._leaves.push_back(places[tree._leaves[position]])
    entry(places, 0)[0] = 0
    for edge in tree._secondary:
        if places.count(edge.child) and places.count(edge.parent):
            edge.child, edge.parent = places[edge.child], places[edge.parent]
            part._secondary.push_back(edge)
    part.link()
    if part._offsets is not None:
        part._keep_offsets(node.word_positions)
    return part


def id_leaf(Tree tree not None):
    """Return the leaf in which a bracket file has the sentence's id, or None."""
    cdef NodeData* node
    cdef int at
    for at in tree._leaves:
        node = &tree._nodes[at]
        if node.kind == EMPTY and node.category.starts("ID") and to_str(node.word) == tree._id:
            return node_view(tree, at)
    return None


def with_punctuation_attached(Tree original not None, notes):
    """Return a copy in which each punctuation mark beneath the root joins the lowest phrase over
    its two neighbours. If there is none, it joins the top phrase before it, or else the one after
    it.
    """
    cdef Tree tree = original.copy()
    cdef NodeData* nodes = tree._nodes.data()
    cdef int i, at, left = 0, right, host, moved = 0, count = tree._leaves.size()
    cdef vector[int] depth = vector[int](tree._nodes.size()), waiting
    cdef vector[int] top = vector[int](tree._nodes.size())  # its ancestor, if a phrase with words
    for i in range(<int>tree._order.size() - 2, -1, -1):
        at = tree._order[i]
        depth[at], top[at] = depth[nodes[at].parent] + 1, top[nodes[at].parent]
        if not nodes[at].parent and nodes[at].kind == PHRASE and nodes[at].words:
            top[at] = at
    for i in range(count + 1):
        right = tree._leaves[i] if i < count else 0
        if right and not nodes[right].parent and nodes[right].kind == WORD:
            if is_punctuation(nodes[right].category, nodes[right].word):
                waiting.push_back(right)
                continue
        host, at = left, right
        while waiting.size() and host != at:
            if depth[host] > depth[at]:
                host = nodes[host].parent
            else:
                at = nodes[at].parent
        host = host or top[left] or top[right]
        for at in waiting if host else []:
            nodes[at].rank = nodes[nodes[host].child].rank and MAX_WORDS + nodes[at].first
            move(tree, at, host)
            moved += 1
        waiting.clear()
        left = right
    notes.count("punctuation marks moved from the root into the tree", moved)
    if moved:
        relink_after_edit(tree)
    return tree
